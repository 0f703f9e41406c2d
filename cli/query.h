#pragma once

#include "cli/table.h"
#include "db/database.h"

Table *table_for_query(Format format, const Query *query);

/* The row that query_next has reached. */
void table_add_from(Table *table, const Query *query);
