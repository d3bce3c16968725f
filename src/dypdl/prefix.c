#include <stdarg.h>
#include <stdio.h>

#include "dypdl/reader.h"

const Expr *refuse(Reader *reader, const Form *form, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  reader->error->kind = BM_ERROR_INPUT;
  vsnprintf(reader->error->message, sizeof reader->error->message, format, arguments);
  va_end(arguments);
  reader->source->fault = form->start;
  return NULL;
}

static Excerpt form_excerpt(const Reader *reader, const Form *form) {
  return excerpt(reader->source->text + form->start, form->end - form->start);
}

const Expr *refuse_form(Reader *reader, const Form *form, const char *expected) {
  return refuse(reader, form, "expected %s, found %s", expected, form_excerpt(reader, form).text);
}

const Expr *refuse_type(Reader *reader, const Form *form, Types actual, bm_type needed) {
  static const char *const nouns[] = {[BM_BOOL] = "a condition",
                                      [BM_ELEMENT] = "an element",
                                      [BM_INTEGER] = "an integer",
                                      [BM_REAL] = "a continuous number",
                                      [BM_SET] = "a set"};
  bm_type type = preferred_type(actual);
  refuse(reader, form, "%s is %s, but %s is needed here", form_excerpt(reader, form).text,
         nouns[type], nouns[needed]);
  if (type == BM_REAL && needed == BM_INTEGER) {
    error_append(reader->error, "; round it with ceil, floor, round or trunc");
  } else if ((type == BM_ELEMENT && types_have(AS_NUMBER, needed)) ||
             (type == BM_INTEGER && needed == BM_ELEMENT)) {
    error_append(reader->error, "; elements and numbers mix only through a table");
  }
  return NULL;
}

bool push_operand(Reader *reader, const Expr *expr) {
  return expr && (VECTOR_PUSH(&reader->operands, expr) || out_of_memory(reader->error));
}

bool push_form(Reader *reader, Form *form, bm_type type) {
  return push_operand(reader, read_form(reader, form, type));
}

const Expr *build(Reader *reader, const Form *form, ExprHead head, size_t first) {
  size_t count = reader->operands.count - first;
  reader->operands.count = first;
  reader->source->fault = form->start;
  return expr_make(&reader->model->pool, head, count ? reader->operands.items + first : NULL, count,
                   reader->error);
}

const Expr *convert(Reader *reader, const Expr *expr, bm_type type) {
  if (!expr || expr->head.type == type) return expr;
  bm_op op = type == BM_REAL ? BM_OP_TO_REAL : BM_OP_TO_INTEGER;
  return bm_expr_apply(reader->model, op, &expr, 1, reader->error);
}

static const Expr *read_count(Reader *reader, Form *bars, bm_type type) {
  if (!types_have(AS_NUMBER, type)) return refuse_type(reader, bars, AS_NUMBER, type);
  const Expr *set = read_form(reader, bars + 1, BM_SET);
  if (!set) return NULL;
  return convert(reader, bm_expr_apply(reader->model, BM_OP_COUNT, &set, 1, reader->error), type);
}

static const Expr *read_complement(Reader *reader, Form *tilde) {
  const Expr *set = read_form(reader, tilde + 1, BM_SET);
  if (!set) return NULL;
  const Object *object = bm_expr_object(set);
  if (!object || !object->range.first) {
    return bm_expr_apply(reader->model, BM_OP_COMPLEMENT, &set, 1, reader->error);
  }
  const Expr *operands[] = {object->members, set};
  return bm_expr_apply(reader->model, BM_OP_DIFFERENCE, operands, 2, reader->error);
}

static const Expr *read_by_kind(Reader *reader, Form *form, bm_type type) {
  switch (form->kind) {
  case FORM_WORD: return read_word(reader, form, type);
  case FORM_LIST: return read_list(reader, form, type);
  case FORM_COUNT: return read_count(reader, form, type);
  case FORM_COLON: return refuse(reader, form, "a ':' belongs only in a set, as in {0 3 : 5}");
  default: break;
  }
  if (type != BM_SET) return refuse_type(reader, form, AS_SET, type);
  return form->kind == FORM_BRACES ? read_set_literal(reader, form) : read_complement(reader, form);
}

const Expr *read_form(Reader *reader, Form *form, bm_type type) {
  if (reader->depth == EXPR_DEPTH_LIMIT) {
    return refuse(reader, form, "the expression nests deeper than the limit of %d",
                  EXPR_DEPTH_LIMIT);
  }
  bool may_read_cost = reader->may_read_cost;
  reader->may_read_cost = may_read_cost && types_have(AS_NUMBER, type);
  reader->depth++;
  const Expr *expr = read_by_kind(reader, form, type);
  reader->depth--;
  reader->may_read_cost = may_read_cost;
  return expr;
}

/* Reads the text as the one of `types` that it fits best. */
static const Expr *read_text(Model *model, PrefixText *source, Types types, bm_error *error) {
  Forms forms = {0};
  const Expr *expr = NULL;
  if (forms_read(&forms, source->text, &source->fault, error)) {
    Reader reader = {model,         source, forms.list.items, source->scope, source->may_read_cost,
                     .error = error};
    if (types == AS_ANY) types = form_types(&reader, reader.forms);
    expr = read_form(&reader, reader.forms, preferred_type(types));
    VECTOR_FREE(&reader.operands);
  }
  forms_free(&forms);
  return expr;
}

const Expr *prefix_read(Model *model, PrefixText *source, bm_type type, bm_error *error) {
  return read_text(model, source, 1U << type, error);
}

static const Expr *parse(Model *model, const char *text, Types types, const Expr *const *parameters,
                         size_t count, bm_error *error) {
  for (size_t i = 0; i < count; i++) {
    if (bm_expr_belongs(model, parameters[i]) && parameters[i]->head.op == BM_OP_PARAMETER)
      continue;
    error_set(error, BM_ERROR_INPUT, "parameter %zu is not a parameter of this model", i + 1);
    return NULL;
  }
  Scope *scopes = calloc(count + 1, sizeof *scopes);
  if (!scopes) {
    out_of_memory(error);
    return NULL;
  }
  PrefixText source = {.text = text, .may_read_cost = true};
  for (size_t i = 0; i < count; i++) {
    scopes[i] = (Scope){parameters[i], SIZE_MAX, false, source.scope};
    source.scope = &scopes[i];
  }
  const Expr *expr = read_text(model, &source, types, error);
  free(scopes);
  if (!expr && error->kind == BM_ERROR_INPUT) {
    size_t column = 1;
    for (size_t i = 0; i < source.fault; i++) column += (text[i] & 0xC0) != 0x80;
    error_prepend(error, "column %zu of %s: ", column, excerpt(text, strlen(text)).text);
  }
  return expr;
}

const bm_expr *bm_dypdl_parse(bm_model *model, const char *text, bm_type type,
                              const bm_expr *const *parameters, size_t parameter_count,
                              bm_error *error) {
  return parse(model, text, 1U << type, parameters, parameter_count, error);
}

const bm_expr *bm_dypdl_parse_any(bm_model *model, const char *text,
                                  const bm_expr *const *parameters, size_t parameter_count,
                                  bm_error *error) {
  return parse(model, text, AS_ANY, parameters, parameter_count, error);
}
