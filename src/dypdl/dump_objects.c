/* The object type that a parameter ranges over in a dump. A model keeps only the set, and objects
 * with the same members share theirs, so the way that the parameter is used tells them apart. */
#include "dypdl/writer.h"

typedef struct Use {
  const Expr *parameter;
  const Object *object;
} Use;

static void note_use(Writer *writer, const Expr *element, const Object *object) {
  if (element->head.op != BM_OP_PARAMETER || !object) return;
  writer_check_memory(writer, map_insert(&writer->uses, &(Use){element, object}, sizeof(Use)));
}

static void note_uses_by(Writer *writer, const Expr *expr) {
  bm_op op = expr->head.op;
  if (op == BM_OP_IS_IN || op == BM_OP_INSERT || op == BM_OP_REMOVE) {
    note_use(writer, expr->operands[0], bm_expr_object(expr->operands[1]));
  } else if (op == BM_OP_LOOKUP || op == BM_OP_TABLE_REDUCE) {
    const bm_table_spec *spec = &expr->head.table->spec;
    for (size_t i = 0; i < expr->count && i < spec->rank; i++) {
      note_use(writer, expr->operands[i], spec->dimensions[i].object);
    }
  }
}

void find_parameter_uses(Writer *writer) {
  const Model *model = writer->model;
  if (model->objects.count < 2) return;
  for (size_t i = 0; i < model->pool.interned.capacity; i++) {
    const MapEntry *entry = model->pool.interned.slots[i];
    if (entry && entry->pointer) note_uses_by(writer, entry->pointer);
  }
  for (size_t i = 0; i < model->transitions.count; i++) {
    const Transition *transition = &model->transitions.items[i];
    for (size_t k = 0; k < transition->effect_count; k++) {
      note_use(writer, transition->effects[k].value.expr, transition->effects[k].variable->object);
    }
  }
}

const char *object_name_of(Writer *writer, Binding binding) {
  size_t capacity = binding.domain->head.capacity;
  const Object *best = bm_expr_object(binding.domain);
  if (best) return object_name_for(writer, capacity, best);
  int best_fit = 0;
  for (size_t i = 0; i < writer->model->objects.count; i++) {
    const Object *object = writer->model->objects.items[i];
    if (object->range.end != capacity) continue;
    bool used = map_find(&writer->uses, &(Use){binding.parameter, object}, sizeof(Use));
    int fit = 2 * (object->members == binding.domain) + used;
    if (fit <= best_fit) continue;
    best = object;
    best_fit = fit;
  }
  return object_name_for(writer, capacity, best);
}
