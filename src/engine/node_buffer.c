#include "engine/inside.h"

bool node_buffer_reserve(NodeBuffer *buffer, size_t size, bm_error *error) {
  if ((size_t)(buffer->end - buffer->next) >= size) return true;
  size_t used = (size_t)(buffer->next - buffer->start);
  size_t old_size = (size_t)(buffer->end - buffer->start);
  size_t new_size = used + size > 2 * old_size ? used + size : 2 * old_size;
  char *start = buffer->start ? budget_resize(buffer->budget, buffer->start, old_size, new_size)
                              : budget_allocate(buffer->budget, new_size);
  if (!start) return out_of_memory(error);
  *buffer = (NodeBuffer){start, start + used, start + new_size, buffer->budget};
  return true;
}

void node_buffer_free(NodeBuffer *buffer) {
  if (buffer->start) {
    budget_free(buffer->budget, buffer->start, (size_t)(buffer->end - buffer->start));
  }
  buffer->start = buffer->next = buffer->end = NULL;
}
