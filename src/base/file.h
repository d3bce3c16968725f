#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "bellman/internal/file.h"

#define file_replace bm_file_replace

#endif
