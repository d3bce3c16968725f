--- The style sheet of a report.
return [[
:root { color-scheme: light dark; --ink: #1c2330; --soft: #667085; --rule: #e2e6ec; --paper: #f6f7f9; --card: #fff;
  --cost: #1f63d0; --bound: #cf6412; --good: #13794a }
@media (prefers-color-scheme: dark) { :root { --ink: #e5e9f0; --soft: #97a1b3; --rule: #303847; --paper: #12161d;
  --card: #1a202a; --cost: #6ba4ff; --bound: #f3a257; --good: #55c792 } }
* { box-sizing: border-box }
body { margin: 0 auto; padding: 32px 20px; max-width: 1040px; font: 15px/1.45 system-ui, sans-serif;
  color: var(--ink); background: var(--paper); font-variant-numeric: tabular-nums }
h1 { margin: 0; font-size: 26px; overflow-wrap: anywhere }
h2 { margin: 32px 0 10px; font-size: 17px }
p { margin: 6px 0; color: var(--soft); overflow-wrap: anywhere }
dl, .charts { display: grid; gap: 12px; margin: 0 }
dl { grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); margin-top: 20px }
.charts { grid-template-columns: repeat(auto-fill, minmax(290px, 1fr)) }
dl div, figure, .steps { margin: 0; background: var(--card); border: 1px solid var(--rule); border-radius: 8px }
dl div, figure { padding: 10px 14px; min-width: 0 }
dt { font-size: 13px; color: var(--soft) }
dd { margin: 0; font-size: 21px; font-weight: 600; overflow-wrap: anywhere }
dd.proved { color: var(--good) }
figcaption { font-size: 13px; font-weight: 600; margin-bottom: 4px; overflow-wrap: anywhere }
figcaption span { margin-right: 16px }
figcaption small { font: inherit; font-weight: 400; color: var(--soft) }
svg { display: block; width: 100% }
.narrow { display: none }
@media (max-width: 640px) { .wide { display: none } .narrow { display: block } }
svg text { font-size: 11px; fill: var(--soft) }
svg path { fill: none; stroke: currentColor; stroke-width: 2; stroke-linejoin: round }
svg circle { fill: currentColor }
svg .grid { stroke: var(--rule); stroke-width: 1 }
.charts g path { stroke-width: 1.5 }
.cost { color: var(--cost) }
.bound { color: var(--bound) }
.bound path { stroke-dasharray: 5 3 }
.steps { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-size: 13px }
th, td { padding: 5px 12px; text-align: right; white-space: nowrap; border-top: 1px solid var(--rule) }
th { border: 0; padding-top: 9px; color: var(--soft) }
.words { text-align: left }
.same { color: var(--soft); opacity: .7 }
]]
