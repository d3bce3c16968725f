/* What the libFuzzer targets share. A broken promise aborts, so that the fuzzer keeps the input. */
#ifndef FUZZ_FUZZ_H
#define FUZZ_FUZZ_H

#include "model/model.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

void require(bool holds, const char *promise, const char *detail);

/* Dumps the model and loads the dump. NULL if the dump is refused. */
Model *dump_and_load(const Model *model);

#endif
