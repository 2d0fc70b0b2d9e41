// A counter in storage, for today's Ontology. The input is a method's name, after its length, and then its arguments.

// The chain supplies these. Lengths are in bytes, and numbers are little-endian, as in Wasm.
unsigned ontio_input_length(void);
void ontio_get_input(void *target);
unsigned ontio_storage_read(const void *key, unsigned key_length, void *target, unsigned room, unsigned offset);
void ontio_storage_write(const void *key, unsigned key_length, const void *value, unsigned length);
_Noreturn void ontio_return(const void *value, unsigned length);
_Noreturn void ontio_panic(const char *message, unsigned length);

// Stands for a literal and its length.
#define TEXT(literal) literal, sizeof literal - 1

static unsigned char input[64];

static int method_is(const char *name, unsigned length) {
  if (input[0] != length) return 0;
  for (unsigned index = 0; index < length; index++) {
    if (input[1 + index] != name[index]) return 0;
  }
  return 1;
}

// A key that is absent leaves the target as it is.
static unsigned load(void) {
  unsigned count = 0;
  ontio_storage_read(TEXT("count"), &count, sizeof count, 0);
  return count;
}

static unsigned add(const unsigned char *args, unsigned length) {
  unsigned step;
  if (length != sizeof step) ontio_panic(TEXT("add takes one u32"));
  __builtin_memcpy(&step, args, sizeof step);
  unsigned count = load() + step;
  if (count < step) ontio_panic(TEXT("the count would overflow"));
  ontio_storage_write(TEXT("count"), &count, sizeof count);
  return count;
}

void invoke(void) {
  unsigned length = ontio_input_length();
  if (length > sizeof input) ontio_panic(TEXT("the input is too long"));
  ontio_get_input(input);
  unsigned start = 1 + input[0];
  if (start > length) ontio_panic(TEXT("the input names no method"));

  unsigned count;
  if (method_is(TEXT("add"))) count = add(input + start, length - start);
  else if (method_is(TEXT("get"))) count = load();
  else ontio_panic(TEXT("unknown method"));
  ontio_return(&count, sizeof count);
}
