// A counter in storage.

void *calloc(int count, int size);
int strcmp(const char *left, const char *right);
char *JsonMashalResult(int value, const char *type);
void *GetStorage(const char *key);
void PutStorage(const char *key, const void *value);
void DeleteStorage(const char *key);
void RuntimeNotify(const void *block);

// A value must be a block of the host's, since that is how the host knows its length.
static unsigned *load(void) {
  unsigned *count = GetStorage("count");
  return count ? count : calloc(1, sizeof *count);
}

static char *increment(void) {
  unsigned *count = load();
  ++*count;
  PutStorage("count", count);
  return JsonMashalResult(*count, "int");
}

static char *reset(void) {
  RuntimeNotify(load());
  DeleteStorage("count");
  return 0;
}

char *invoke(const char *method, const char *args) {
  if (strcmp(method, "increment") == 0) return increment();
  if (strcmp(method, "get") == 0) return JsonMashalResult(*load(), "int");
  if (strcmp(method, "reset") == 0) return reset();
  return 0;
}
