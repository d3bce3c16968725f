#include "dypdl/forms.h"

#include <string.h>

#define BLANKS " \t\n\r\f\v"
#define NO_FORM UINT32_MAX

typedef struct Splitter {
  Forms *forms;
  const char *text;
  uint32_t at;   /* the next byte */
  uint32_t open; /* the innermost unfinished form; each links to the one around it */
  bm_error *error;
} Splitter;

static Form *innermost(const Splitter *splitter) {
  return splitter->open == NO_FORM ? NULL : &splitter->forms->list.items[splitter->open];
}

static bool begin(Splitter *splitter, FormKind kind) {
  Form form = {.kind = kind, .start = splitter->at, .link = splitter->open, .word = ""};
  splitter->open = (uint32_t)splitter->forms->list.count;
  return VECTOR_PUSH(&splitter->forms->list, form) || out_of_memory(splitter->error);
}

/* Ends the innermost form, and each `~` that was waiting for it. */
static void finish(Splitter *splitter) {
  for (Form *form = innermost(splitter); form;) {
    form->end = splitter->at;
    form->size = (uint32_t)splitter->forms->list.count - splitter->open;
    splitter->open = form->link;
    form = innermost(splitter);
    if (form) form->count++;
    if (form && form->kind != FORM_COMPLEMENT) return;
  }
}

static bool take_leaf(Splitter *splitter) {
  uint32_t start = splitter->at;
  bool colon = splitter->text[start] == ':';
  if (!begin(splitter, colon ? FORM_COLON : FORM_WORD)) return false;
  splitter->at += colon ? 1 : (uint32_t)strcspn(splitter->text + start, BLANKS "()|~{}:");
  if (!colon) {
    splitter->forms->words[splitter->at] = '\0';
    innermost(splitter)->word = splitter->forms->words + start;
  }
  finish(splitter);
  return true;
}

static bool take_opener(Splitter *splitter, FormKind kind) {
  if (!begin(splitter, kind)) return false;
  splitter->at++;
  return true;
}

static bool take_closer(Splitter *splitter, FormKind kind) {
  const Form *form = innermost(splitter);
  char closer = splitter->text[splitter->at];
  if (!form) return FAIL(splitter->error, BM_ERROR_INPUT, "this '%c' closes nothing", closer);
  if (form->kind != kind) {
    return FAIL(splitter->error, BM_ERROR_INPUT, "'%c' comes while a '%c' is unfinished", closer,
                splitter->text[form->start]);
  }
  splitter->at++;
  finish(splitter);
  return true;
}

static bool take_token(Splitter *splitter) {
  char byte = splitter->text[splitter->at];
  const Form *form = innermost(splitter);
  if (form && form->kind == FORM_COUNT && form->count) {
    if (byte == '|') return take_closer(splitter, FORM_COUNT);
    return FAIL(splitter->error, BM_ERROR_INPUT, "expected the closing '|' here");
  }
  if (byte == ')') return take_closer(splitter, FORM_LIST);
  if (byte == '}') return take_closer(splitter, FORM_BRACES);
  if (!form && splitter->forms->list.count) {
    return FAIL(splitter->error, BM_ERROR_INPUT,
                "text is left over after the expression; operators come first, as in (+ a b)");
  }
  switch (byte) {
  case '(': return take_opener(splitter, FORM_LIST);
  case '{': return take_opener(splitter, FORM_BRACES);
  case '|': return take_opener(splitter, FORM_COUNT);
  case '~': return take_opener(splitter, FORM_COMPLEMENT);
  default: return take_leaf(splitter);
  }
}

bool forms_read(Forms *forms, const char *text, size_t *fault, bm_error *error) {
  *fault = 0;
  if (strlen(text) > EXPRESSION_SIZE_LIMIT) {
    return FAIL(error, BM_ERROR_INPUT, "the expression is longer than the limit of %d MiB",
                EXPRESSION_SIZE_LIMIT >> 20);
  }
  forms->words = strdup(text);
  if (!forms->words) return out_of_memory(error);
  Splitter splitter = {forms, text, 0, NO_FORM, error};
  while (text[splitter.at += (uint32_t)strspn(text + splitter.at, BLANKS)]) {
    *fault = splitter.at;
    if (!take_token(&splitter)) return false;
  }
  const Form *form = innermost(&splitter);
  if (!form) return forms->list.count || FAIL(error, BM_ERROR_INPUT, "the expression is empty");
  *fault = form->start;
  return FAIL(error, BM_ERROR_INPUT, "this '%c' %s", text[form->start],
              form->kind == FORM_COMPLEMENT ? "has no set after it" : "is never closed");
}

void forms_free(Forms *forms) {
  VECTOR_FREE(&forms->list);
  free(forms->words);
  forms->words = NULL;
}
