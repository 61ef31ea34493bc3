/* Decodes every record of a file into asn1c's structures, and prints the count and the sessions' total duration. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "Record.h"

int main(int argc, char **argv) {
  static char buffer[1 << 20];
  FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
  size_t held = 0, got;
  long rows = 0, sum = 0;
  if (!file) return 2;
  while ((got = fread(buffer + held, 1, sizeof buffer - held, file)) > 0) {
    size_t at = 0;
    for (held += got; at < held; rows++) {
      Record_t *record = NULL;
      asn_dec_rval_t result = ber_decode(NULL, &asn_DEF_Record, (void **)&record, buffer + at, held - at);
      if (result.code == RC_OK && record->present == Record_PR_session) sum += record->choice.session.duration;
      ASN_STRUCT_FREE(asn_DEF_Record, record);
      if (result.code == RC_FAIL) return 1;
      if (result.code == RC_WMORE) break;
      at += result.consumed;
    }
    memmove(buffer, buffer + at, held -= at);
  }
  printf("{\"rows\": %ld, \"sum\": %ld}\n", rows, sum);
  return 0;
}
