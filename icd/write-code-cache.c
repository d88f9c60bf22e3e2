// Build tool: write_code_cache <folder of driver.js>
#include <stdio.h>

const char *scoria_write_code_cache(const char *folder);

int main(int argc, char **argv) {
  const char *failure = argc == 2 ? scoria_write_code_cache(argv[1]) : "name the bundle's folder";
  if (failure) fprintf(stderr, "%s: %s\n", argv[0], failure);
  return failure != NULL;
}
