#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/encoding.h"
#include "base/hash.h"
#include "base/real.h"
#include "dypdl/loading.h"
#include "dypdl/packed.h"
#include "dypdl/scalar.h"

/* Each scalar is marked with its kind: i7, r2.5, btrue, n~, sword. */
static void outline(const Node *node, bool marks, Text *text) {
  if (marks) text_format(text, "%d:%d=", node->mark.line + 1, node->mark.column + 1);
  if (node_is_scalar(node)) {
    text_format(text, "%c%.*s", "nbirs"[node->kind], (int)node -> count, node -> text);
    return;
  }
  text_format(text, node->kind == BM_NODE_MAP ? "{" : "[");
  for (size_t i = 0; node->kind == BM_NODE_LIST && i < node->count; i++) {
    if (i) text_format(text, " ");
    outline(&node->items[i], marks, text);
  }
  Pairs pairs = pairs_start(node);
  for (bool first = true; node->kind == BM_NODE_MAP && pairs_next(&pairs); first = false) {
    if (!first) text_format(text, " ");
    outline(pairs.key, marks, text);
    text_format(text, ":");
    outline(pairs.value, marks, text);
  }
  pairs_free(&pairs);
  text_format(text, node->kind == BM_NODE_MAP ? "}" : "]");
}

/* The outline, or the error. */
static Text describe(bm_source source, bool pack, bool marks) {
  Document document = {0};
  Text text = {0};
  bm_error error;
  if (document_read_source(&document, source, pack, &error)) {
    outline(&document.root, marks, &text);
  } else {
    text_format(&text, "%s", error.message);
  }
  document_clear(&document);
  return text;
}

static void assert_bytes_read(const char *bytes, size_t size, const char *expected) {
  Text text = describe((bm_source){"f", bytes, size}, true, false);
  assert_string_equal(text_string(&text), expected);
  text_free(&text);
}

#define assert_reads(literal, expected) assert_bytes_read(literal, sizeof(literal) - 1, expected)

static void assert_refused(const char *source, const char *place, const char *cause) {
  Text text = describe(source_of("f", source), true, false);
  assert_contains(text_string(&text), place);
  assert_contains(text_string(&text), cause);
  text_free(&text);
}

static void scalars_are_typed(void **state) {
  (void)state;
  assert_reads("[1, -2, +3, 010, 0x1f, 2.0, 1e3, .5, .inf, -.INF, 99999999999999999999]",
               "[i1 i-2 i+3 i010 i0x1f r2.0 r1e3 r.5 r.inf r-.INF r99999999999999999999]");
  assert_reads("[true, True, FALSE, yes, ~, null, '1', \"true\", 1_000, 1.2.3]",
               "[btrue bTrue bFALSE syes n~ nnull s1 strue s1_000 s1.2.3]");
  bm_error error;
  bm_document *document = bm_document_load_source(
      source_of("f", "a: [010, 0x1f, -9223372036854775808, 2.5, -.inf, TRUE]"), &error);
  const bm_node *list = bm_node_item(bm_document_root(document), 0);
  assert_string_equal(bm_node_text(bm_node_key(bm_document_root(document), 0)), "a");
  assert_int_equal(bm_node_count(list), 6);
  assert_int_equal(bm_node_value(bm_node_item(list, 0)).integer, 10);
  assert_int_equal(bm_node_value(bm_node_item(list, 1)).integer, 31);
  assert_true(bm_node_value(bm_node_item(list, 2)).integer == INT64_MIN);
  assert_true(bm_node_value(bm_node_item(list, 3)).real == 2.5);
  assert_true(bm_node_value(bm_node_item(list, 4)).real == -HUGE_VAL);
  assert_true(bm_node_value(bm_node_item(list, 5)).boolean);
  assert_int_equal(bm_document_place(document, bm_node_item(list, 1)).column, 10);
  bm_document_free(document);
}

static void every_encoding_reads_alike(void **state) {
  (void)state;
  const char *expected = "{s\xC3\xA9:i1}";
  assert_reads("\xEF\xBB\xBF\xC3\xA9: 1\r\n\x1A", expected);
  assert_reads("# caf\xE9 \x85 \xC2\x85 x\r\xC3\xA9: 1\r", expected);
  assert_reads("\xFF\xFE\xE9\0:\0 \0001\0\r\0\n\0", expected);
  assert_reads("\xFE\xFF\0\xE9\0:\0 \0001", expected);
  assert_reads("\xE9\0:\0 \0001\0", expected);
  assert_reads("\0\xE9\0:\0 \0001", expected);
  assert_reads("\xFF\xFE\0\0\xE9\0\0\0:\0\0\0 \0\0\0001\0\0\0", expected);
  assert_reads("\xFF\xFE"
               "a\0\0\xD8"
               "b\0",
               "f: the file starts as UTF-16LE, but byte 5 is not UTF-16LE");
  assert_reads("abc\0def", "f: this is not a text file: it holds a zero byte");
  assert_refused("a: 1\nb: caf\xE9", "f:2:4:", "legacy code page; save the file as UTF-8");
}

static void forms_that_libyaml_refuses_are_read(void **state) {
  (void)state;
  assert_reads("x: {a:[1], b:{c:[2]}}", "{sx:{sa:[i1] sb:{sc:[i2]}}}");
  assert_reads("x:\n  a: # note\n\n  {\n  [0, 1]: 2,\n  }\n  b:\n  [3]\n",
               "{sx:{sa:{[i0 i1]:i2} sb:[i3]}}");
  assert_reads("- a:\n  [1]\n", "[{sa:[i1]}]");
  assert_refused("x: {a:[1], b: @}", "f:1:15:", "'@}'");
}

static void lookalikes_of_those_forms_are_left_alone(void **state) {
  (void)state;
  assert_reads("a: 'x:[1]' # y:{\nb: p:[2]\nc: {d:[3]}", "{sa:sx:[1] sb:sp:[2] sc:{sd:[i3]}}");
  assert_reads("a:\n[0, 1]: 5\n", "{sa:n [i0 i1]:i5}");
  assert_reads("a: |\n  b:\n  [1]\n", "{sa:sb:\n[1]\n}");
}

static void aliases_tags_and_json_are_read(void **state) {
  (void)state;
  assert_reads("a: &x [1, &y 2]\nb: *x\nc: *y", "{sa:[i1 i2] sb:[i1 i2] sc:i2}");
  assert_reads("- &x {a: 1, b: 2}\n- {<<: *x, b: 3}", "[{sa:i1 sb:i2} {sb:i3 sa:i1}]");
  assert_reads("a: !!set {1: null, 4: null}\n? !!python/tuple [0, 1]\n: !!str 5",
               "{sa:[i1 i4] [i0 i1]:s5}");
  assert_reads("{\n\t\"a\":[1,2],\"b\":{\"0\":1.5}\n}", "{sa:[i1 i2] sb:{s0:r1.5}}");
  assert_reads("{\"\\ud83d\\ude00 \\\"\": \"\\\\ud83d\\u00e9\"}",
               "{s\xF0\x9F\x98\x80 \":s\\ud83d\xC3\xA9}");
  assert_reads("%YAML 1.1\n---\na: 1\n...\n---\n", "{sa:i1}");
  assert_reads("# nothing\n", "n");
}

static void ambiguous_files_name_the_cause(void **state) {
  (void)state;
  assert_refused("a:\n\tb: 1", "f:2:1:", "indented with a tab");
  assert_refused("```yaml\na: 1\n```", "f:1:1:", "Markdown fence");
  assert_refused("a: 1\n<<<<<<< HEAD\nb: 2\n", "f:3:1:", "unfinished merge");
  assert_refused("a: \"\x95\\\x83\"", "f:1:6:", "legacy code page");
  assert_refused("a: {0:10}", "f:1:5:", "'0:10' as one word; put a space after the colon");
  assert_refused("a:1\nb: 2", "f:2:2:", "colon needs a space");
  assert_refused("a: 1\nb: 2\na: 3", "f:3:1:", "duplicate key 'a'; it is first given on line 1");
  assert_refused("a: 1\n---\nb: 2", "f:3:1:", "second YAML document");
  assert_refused("a:\n\xC2\xA0\xC2\xA0"
                 "b: 1",
                 "f:2:1:", "no-break space");
  assert_refused("a: |S|", "f:1:5:", "starts with '|' needs quotes");
  assert_refused("a: [1,\nb: 2", "f:3:1:", "starts on line 1");
  assert_refused("a: *x", "f:1:4:", "'*x' has no anchor");
  assert_refused("a: &x [*x]", "f:1:8:", "inside its own anchor");
  assert_refused("a: \"x\\0y\"", "f:1:4:", "zero byte");
  assert_refused("a: !!python/object/apply:numpy.int64 [1]", "f:1:4:", "convert the value");
}

static void limits_are_stated(void **state) {
  (void)state;
  Text text = {0};
  repeat(&text, "[", 1000000);
  assert_refused(text_string(&text), "f:1:65:", "limit of 64");
  text_free(&text);
  repeat(&text, "{a:", 1000000);
  assert_refused(text_string(&text), "f:1:193:", "limit of 64");
  text_free(&text);
  /* Many values that each need a space are no nesting. */
  repeat(&text, "- {a:{b:[1]}}\n", 2000);
  Text read = describe(source_of("f", text_string(&text)), true, false);
  assert_contains(text_string(&read), " {sa:{sb:[i1]}}]");
  text_free(&read);
  text_free(&text);
  text_format(&text, "a0: &a0 [x, x]\n");
  for (int i = 1; i < 40; i++) text_format(&text, "a%d: &a%d [*a%d, *a%d]\n", i, i, i - 1, i - 1);
  assert_refused(text_string(&text), "f:22:", "aliases expand past the limit");
  text_free(&text);
  bm_error error;
  assert_false(file_read(CASES "model-cases.jsonl", 1000, &text, &error));
  assert_contains(error.message, "larger than the limit");
  assert_null(bm_document_load(CASES "none.yaml", &error));
  assert_contains(error.message, "none.yaml: No such file");
}

static const char *pick(Word *seed, const char *const *choices, size_t count) {
  return choices[hash_mix(0, ++*seed) % count];
}

#define PICK(seed, ...)                                                                            \
  pick(seed, (const char *const[]){__VA_ARGS__}, LENGTH(((const char *const[]){__VA_ARGS__})))

static void write_random_table(Text *text, Word *seed, bool spoil) {
  text_format(text, "%s{", PICK(seed, " ", "\n  ", "\n    ", " # \xC3\xA9: {\n   "));
  for (int i = 0; i < 25; i++) {
    text_format(text, "%s", PICK(seed, "", " ", "\n      ", " # x\n  "));
    text_format(text, PICK(seed, "1", "")[0] ? "[%d, 0 ,]" : "%d ", i);
    text_format(text, ": %s",
                PICK(seed, "7", "-1.5e3", "True", "[]", "[1,\n   2]", ".inf", "0x1f"));
    if (spoil && i == 12) text_format(text, "%s", PICK(seed, " 5", "x", ":", "#", ",,", "]"));
    text_format(text, "%s", i < 24 ? "," : PICK(seed, "", ", "));
  }
  text_format(text, "}");
}

/* Tells whether the map under `t` and `a` was packed. */
static bool compare_with_libyaml(const Text *source) {
  bm_source bytes = source_of("f", text_string(source));
  Text fast = describe(bytes, true, true);
  Text slow = describe(bytes, false, true);
  if (strcmp(text_string(&fast), text_string(&slow)) != 0) print_error("%s\n", bytes.bytes);
  assert_string_equal(text_string(&fast), text_string(&slow));
  text_free(&fast);
  text_free(&slow);
  Document document = {0};
  bm_error error;
  const Node *node = document_read_source(&document, bytes, true, &error) ? &document.root : NULL;
  node = node && node->kind == BM_NODE_MAP ? field(node, "t") : NULL;
  node = node && node->kind == BM_NODE_MAP ? field(node, "a") : NULL;
  bool packed = node && node->packed;
  document_clear(&document);
  return packed;
}

static void packed_maps_read_as_libyaml_reads_them(void **state) {
  (void)state;
  size_t packed = 0;
  for (Word seed = 0; seed < 200000;) {
    Text source = {0};
    text_format(&source, "t:\n  a:");
    write_random_table(&source, &seed, *PICK(&seed, "", "", "spoil"));
    text_format(&source, "\n  b: 'quoted:");
    write_random_table(&source, &seed, false);
    text_format(&source, "'\nu: {\xC3\xA9:");
    write_random_table(&source, &seed, false);
    text_format(&source, ", w:[1]}\n");
    packed += compare_with_libyaml(&source);
    text_free(&source);
  }
  assert_true(packed > 300);
}

static void write_block_table(Text *text, Word *seed) {
  const char *lead = PICK(seed, "\n    ", "\n    ", "\n   ", " # x:\n\n    ", "\n  ");
  for (int i = 0; i < 16; i++) {
    Text pair = {0};
    text_format(&pair, "\n%s%s",
                PICK(seed, "K: V", "[K, 0]: V", "? - K\n  - 0\n: V", "? [K]\n: V",
                     "? !!python/tuple\n- K\n: V", "? !!python/tuple [K,1]\n: V"),
                PICK(seed, "", "", " # y"));
    for (const char *next = text_string(&pair); *next; next++) {
      if (*next == '\n') {
        text_format(text, "%s", lead);
      } else if (*next == 'K') {
        text_format(text, "%d", 1000 + 7 * i);
      } else if (*next == 'V') {
        text_format(text, "%s", PICK(seed, "7", "-1.5", "true", "[]", "[1,\n     2]"));
      } else {
        text_write(text, next, 1);
      }
    }
    text_free(&pair);
  }
}

/* Most sources have one byte changed, or one piece put in. */
static void packed_block_maps_read_as_libyaml_reads_them(void **state) {
  (void)state;
  size_t packed = 0;
  for (Word seed = 0; seed < 300000;) {
    Text sound = {0};
    text_format(&sound, "%s", PICK(&seed, "t:\n  a:", "t:\n  a:", "t: {\n  a:", "t: |\n  a:"));
    write_block_table(&sound, &seed);
    text_format(&sound, "%s", PICK(&seed, "", "\n", "\n  b: [1]\nu: 2", "\n  }", "\n# z\n..."));
    const char *text = text_string(&sound);
    int at = (int)(hash_mix(0, ++seed) % sound.bytes.count);
    Text source = {0};
    text_format(&source, "%.*s%s%s", at, text,
                PICK(&seed, "", " ", "\n", "\t", "#", ":", "- ", "? ", ",", "\n    ", "\n      "),
                text + at + strlen(PICK(&seed, "", "1")));
    packed += compare_with_libyaml(&source);
    text_free(&sound);
    text_free(&source);
  }
  assert_true(packed > 300);
}

static void short_reals_round_as_long_ones_do(void **state) {
  (void)state;
  for (Word seed = 0; seed < 200000; seed++) {
    /* Odd numbers just above 2^53 lie halfway between two doubles. */
    Word digits = seed % 4 ? hash_mix(0, seed) >> seed % 64 : (((Word)1 << 53) + seed / 4) * 100;
    char text[32];
    int length =
        snprintf(text, sizeof text, "%s%llu.", seed % 3 ? "" : "-", (unsigned long long)digits);
    int decimals = seed % 4 ? (int)(hash_mix(1, seed) % (Word)(length - !(seed % 3))) : 2;
    memmove(text + length - decimals, text + length - decimals - 1, (size_t)decimals);
    text[length - decimals - 1] = '.';
    double expected = 0;
    assert_true(real_parse(text, (size_t)length, &expected));
    assert_int_equal(scalar_kind(text, (size_t)length), BM_NODE_REAL);
    double found = scalar_value(BM_NODE_REAL, text, (size_t)length).real;
    assert_memory_equal(&found, &expected, sizeof found);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(scalars_are_typed),
      cmocka_unit_test(every_encoding_reads_alike),
      cmocka_unit_test(forms_that_libyaml_refuses_are_read),
      cmocka_unit_test(lookalikes_of_those_forms_are_left_alone),
      cmocka_unit_test(aliases_tags_and_json_are_read),
      cmocka_unit_test(ambiguous_files_name_the_cause),
      cmocka_unit_test(limits_are_stated),
      cmocka_unit_test(packed_maps_read_as_libyaml_reads_them),
      cmocka_unit_test(packed_block_maps_read_as_libyaml_reads_them),
      cmocka_unit_test(short_reals_round_as_long_ones_do),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
