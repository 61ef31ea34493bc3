/* Parses each line of a file into liblognorm's JSON objects, and prints the count and the total of dpt. */
#include <stdio.h>
#include <stdlib.h>

#include <liblognorm.h>

int main(int argc, char **argv) {
  FILE *file = argc == 3 ? fopen(argv[2], "r") : NULL;
  ln_ctx context = ln_initCtx();
  char *line = NULL;
  size_t capacity = 0;
  long rows = 0, sum = 0;
  if (!file || ln_loadSamples(context, argv[1])) return 2;
  setvbuf(file, malloc(1 << 20), _IOFBF, 1 << 20);
  for (ssize_t length; (length = getline(&line, &capacity, file)) > 0; rows++) {
    struct json_object *event = NULL, *cef, *extensions, *port;
    line[--length] = 0;
    ln_normalize(context, line, length, &event);
    if (json_object_object_get_ex(event, "cef", &cef) && json_object_object_get_ex(cef, "Extensions", &extensions) &&
        json_object_object_get_ex(extensions, "dpt", &port))
      sum += atol(json_object_get_string(port));
    json_object_put(event);
  }
  printf("{\"rows\": %ld, \"sum\": %ld}\n", rows, sum);
  return 0;
}
