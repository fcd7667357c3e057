/* Functions that pass every kind of value, for the programs beside this file to call. */
#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

int8_t negate8(int8_t x) { return -x; }
uint16_t complement16(uint16_t x) { return ~x; }
uint64_t complement64(uint64_t x) { return ~x; }
bool invert(bool x) { return !x; }
float halve(float x) { return x / 2; }

double spill(int8_t a, float b, short c, double d, int e, float f, long g, double h, bool i, double j, char k, double l,
             int m, double n, int8_t o, double p, float q) {
    double all[] = {a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q}, sum = 0;
    for (int index = 0; index < 17; index++) sum += all[index] * (index + 1);
    return sum;
}

float scaled_sum(float scale, int8_t offset, int count, ...) {
    va_list rest;
    double sum = offset;
    va_start(rest, count);
    while (count--) sum += va_arg(rest, double);
    va_end(rest);
    return scale * sum;
}

typedef struct { float x, y; } point;
typedef struct { char tag; double value; } mixed;
typedef struct { point corners[2]; char label[6]; const char *note; long id; } box;
point swap(point p) { return (point){p.y, p.x}; }
mixed bump(mixed m) { return (mixed){m.tag + 1, m.value + 1}; }
box grow(box b, float by) { b.corners[1].x += by; b.label[0] = 'B'; b.note++; b.id++; return b; }
void swap_all(point *points, int count) { while (count--) points[count] = swap(points[count]); }
void grow_in_place(box *b) { *b = grow(*b, 1); }
void flip(bool *truth) { *truth = !*truth; }
void square(double *x, const int *scale) { *x *= *x * *scale; }
void shout(char *text) { for (; *text; text++) *text -= 32; }
int trace(const int (*rows)[2]) { return rows[0][0] + rows[1][1]; }

point through(point (*change)(point, int8_t, float, const char *), point p) { return change(p, -3, 0.5f, "text"); }
int widened(int8_t (*give)(void)) { return give(); }
int first_byte(const char *(*give)(void)) { return *give(); }
int fill(void (*write)(char *)) { char buffer[4] = {1, 1, 1, 1}; write(buffer); return buffer[0]; }
double twice(double (*step)(double), double x) { return step(step(x)); }
int both(int (*step)(int), int x) { return step(x) + step(0); }

static int (*kept[256])(void);
void keep(int index, int (*function)(void)) { kept[index] = function; }
int call_kept(int index) { return kept[index](); }

static void *run_it(void *function) { ((void (*)(void))function)(); return 0; }
void on_thread(void (*function)(void)) {
    pthread_t thread;
    pthread_create(&thread, 0, run_it, (void *)function);
    pthread_join(thread, 0);
}

int counter = 7;
int count(void) { return counter++; }

typedef union { float real; uint32_t bits; } word;
typedef union { double wide; float narrow[2]; } reals;
typedef struct { unsigned low : 4; int high : 12; float weight; double more; } packed_bits;
uint32_t bits_of(word w) { return w.bits; }
reals doubled(reals r) { r.wide *= 2; return r; }
packed_bits turned(packed_bits p) { p.low++; p.high = -p.high; p.weight += p.more; return p; }

static int add(int a, int b) { return a + b; }
int (*adder(void))(int, int) { return add; }
bool is_adder(int (*function)(int, int)) { return function == add; }
typedef struct { int (*combine)(int, int); int seed; } folder;
int fold(const folder *f, int x) { return f->combine(f->seed, x); }

typedef struct { float real; int : 8; } filled;
float real_of(filled f) { return f.real; }

/* The C library has a function of this name too. */
int rand(void) { return 4; }

enum level { LOW, HIGH = 3 };
long long widen_level(enum level level) { return level; }
typedef struct { char tag; } __attribute__((aligned(256))) spaced;
int misalignment(spaced *s) { return (uintptr_t)s % 256; }
