// A counter in storage. Parameters and results are JSON.

// The host supplies these.
void *calloc(int count, int size);
int strcmp(const char *left, const char *right);
void JsonUnmashalInput(void *fields, int size, const char *args);
char *JsonMashalResult(int value, const char *type);
void *GetStorage(const char *key);
void PutStorage(const char *key, const void *value);

// A stored value must be a block from the host, which then knows its length.
static unsigned *load(void) {
  unsigned *count = GetStorage("count");
  return count ? count : calloc(1, sizeof *count);
}

static char *add(const char *args) {
  unsigned step;
  JsonUnmashalInput(&step, sizeof step, args);
  unsigned *count = load();
  if (*count + step < step) __builtin_trap();
  *count += step;
  PutStorage("count", count);
  return JsonMashalResult(*count, "int");
}

char *invoke(const char *method, const char *args) {
  if (strcmp(method, "add") == 0) return add(args);
  if (strcmp(method, "get") == 0) return JsonMashalResult(*load(), "int");
  __builtin_trap();
}
