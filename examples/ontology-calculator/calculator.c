// Adds numbers, joins strings and sums arrays. Parameters and results are JSON.

// The host supplies these. It knows the length of every literal, and of every block that it has handed out.
void *malloc(int size);
void *memcpy(void *target, const void *source, int length);
int strcmp(const char *left, const char *right);
int arrayLen(const void *block);
void JsonUnmashalInput(void *fields, int size, const char *args);
char *JsonMashalResult(int value, const char *type);

static char *add(const char *args) {
  struct { unsigned left, right; } numbers;
  JsonUnmashalInput(&numbers, sizeof numbers, args);
  return JsonMashalResult(numbers.left + numbers.right, "int");
}

static char *concat(const char *args) {
  struct { char *left, *right; } strings;
  JsonUnmashalInput(&strings, sizeof strings, args);
  int leftLength = arrayLen(strings.left), rightLength = arrayLen(strings.right);
  char *joined = malloc(leftLength + rightLength);
  memcpy(joined, strings.left, leftLength);
  memcpy(joined + leftLength, strings.right, rightLength);
  return JsonMashalResult((int)joined, "string");
}

static unsigned sum(const unsigned *items) {
  unsigned total = 0;
  for (int index = 0, count = arrayLen(items); index < count; index++) total += items[index];
  return total;
}

static char *sumArray(const char *args) {
  struct { unsigned *left, *right; } arrays;
  JsonUnmashalInput(&arrays, sizeof arrays, args);
  return JsonMashalResult(sum(arrays.left) + sum(arrays.right), "int");
}

char *invoke(const char *method, const char *args) {
  if (strcmp(method, "add") == 0) return add(args);
  if (strcmp(method, "concat") == 0) return concat(args);
  if (strcmp(method, "sumArray") == 0) return sumArray(args);
  return 0;
}
