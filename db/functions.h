/* The functions that ntisim adds to SQL. No view uses them, so the file reads without. */
#pragma once

struct sqlite3;

void functions_register(struct sqlite3 *connection);
