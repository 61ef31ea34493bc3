/* Decodes every message of a file of unaligned PER into asn1c's structures, and prints the count and a total. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "Report.h"

/* No message is longer. */
#define LONGEST 1024

int main(int argc, char **argv) {
  static char buffer[1 << 20];
  FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
  size_t held = 0, got;
  long rows = 0, sum = 0;
  if (!file) return 2;
  do {
    size_t at = 0;
    held += got = fread(buffer + held, 1, sizeof buffer - held, file);
    for (; at + (got > 0 ? LONGEST : 0) < held; rows++) {
      Report_t *report = NULL;
      asn_dec_rval_t result = uper_decode_complete(NULL, &asn_DEF_Report, (void **)&report, buffer + at, held - at);
      if (result.code != RC_OK) return 1;
      sum += report->sequence;
      ASN_STRUCT_FREE(asn_DEF_Report, report);
      at += result.consumed;
    }
    memmove(buffer, buffer + at, held -= at);
  } while (got > 0);
  printf("{\"rows\": %ld, \"sum\": %ld}\n", rows, sum);
  return 0;
}
