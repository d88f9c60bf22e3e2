#include "support.h"

static struct {
  const char *name;
  void (*run)(void);
} cases[128];
static size_t case_count;

void add_case(const char *name, void (*run)(void)) {
  CHECK(case_count < COUNT(cases));
  cases[case_count].name = name;
  cases[case_count++].run = run;
}

void fail(const char *file, int line, const char *text, long long found) {
  fprintf(stderr, "%s:%d: failed: %s (found %lld)\n", file, line, text, found);
  _exit(1);
}

// Other hosts, such as Python, load this file's library and call this.
int run_case(const char *name) {
  for (size_t i = 0; i < case_count; i++) {
    if (strcmp(cases[i].name, name) != 0) continue;
    cases[i].run();
    return 0;
  }
  fprintf(stderr, "there is no case %s\n", name);
  return 2;
}

int main(int argc, char **argv) { return run_case(argc > 1 ? argv[1] : ""); }
