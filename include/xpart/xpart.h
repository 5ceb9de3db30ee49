/* The C interface of the static library. All else is SQL: see the manual's sql.md. */
#ifndef XPART_XPART_H_
#define XPART_XPART_H_

#include <sqlite3.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Adds xpart's functions and tables to one connection, and returns a SQLite result code. They last until the
 * connection closes. A second call does nothing. */
int xpart_register(sqlite3* db);

/* The same as an entry point. To have xpart in every connection that is opened from now on:
 *
 *   sqlite3_auto_extension((void (*)(void))sqlite3_xpart_init);
 *
 * `message` and `api` may be null. After a failure, free `*message` with sqlite3_free(). */
int sqlite3_xpart_init(sqlite3* db, char** message, const sqlite3_api_routines* api);

#ifdef __cplusplus
}
#endif

#endif
