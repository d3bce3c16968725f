/* Numbers as spreadsheets write them. */
#ifndef TEMPORAL_CSV_NUMBER_H
#define TEMPORAL_CSV_NUMBER_H

#include "temporal/csv_fields.h"

/* Reads a field whose decimal mark is `decimal`, '.' or ','. The other mark, a space or an
 * apostrophe may stand between groups of three digits. TRUE is 1 and FALSE is 0. */
bool field_number(Field field, char decimal, double *number);

/* With either decimal mark. */
bool field_is_number(Field field);

#endif
