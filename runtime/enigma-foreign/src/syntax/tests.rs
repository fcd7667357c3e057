use crate::platform::{Platform, Processor, System};
use crate::types::Type;

const LINUX: Platform = Platform::new(Processor::X64, System::Gnu);

fn parse_type(text: &str) -> Result<Type, String> {
    super::parse_type(text, LINUX)
}

/// Each line of `table` is a text, ` => `, and what `read` makes of it. `\n` in a text stands for a newline.
fn check(table: &str, read: impl Fn(&str) -> Result<String, String>) {
    for line in table.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (text, wanted) = line.rsplit_once(" => ").unwrap();
        assert_eq!(read(&text.replace("\\n", "\n")).unwrap_or_else(|error| error), wanted, "{text}");
    }
}

fn declared(text: &str) -> Result<String, String> {
    super::parse_declaration(text, LINUX).map(|declared| format!("{}: {}", declared.symbol, declared.kind))
}

const PASTED: &str = r#"
    int rand() => rand: int (void)
    extern unsigned long int f(long unsigned, signed, char const *const *); => f: unsigned long (unsigned long, int, const char *const *)
    #include <stdio.h>\n int /* count */ fputs(const char *restrict s, // text\n FILE *restrict stream); => fputs: int (const char *, FILE *)
    [[noreturn]] void exit(int status); => exit: void (int)
    void *memcpy(void dest[restrict .n], const void src[restrict .n], size_t n); => memcpy: void *(void *, const void *, size_t)
    ssize_t read(size_t count; int fd, void buf[count], size_t count); => read: ssize_t (int, void *, size_t)
    void sort(void base[.size * .n], int (*order)(const void [.size], const void [.size])) => sort: void (void *, int (*)(const void *, const void *))
    void sort(typeof(int (const void *)) *order) => sort: void (int (*)(const void *))
    time_t time(time_t *_Nullable now); => time: time_t (time_t *)
    int execv(const char *path, char *const argv[]); => execv: int (const char *, char *const *)
    void (*signal(int number, void (*handler)(int)))(int) => signal: void (*(int, void (*)(int)))(int)
    typedef void (*handler_t)(int); handler_t signal(int, handler_t) => signal: void (*(int, void (*)(int)))(int)
    int apply(int step(int), int (*rows)[3]) => apply: int (int (*)(int), int (*)[3])
    extern int abs (int __x) __THROW __attribute__ ((__const__)) __nonnull ((1)) __wur; => abs: int (int)
    extern __pid_t wait (int *__restrict __status) __asm__ ("" "wait64"); => wait64: pid_t (int *)
    extern "C" int (isalpha)(int) => isalpha: int (int)
    LIB_API const char *LIB_CALL version(void); => version: const char *(void)
    LIB_API handle *owner(statement*, void(*)(void*)); => owner: handle *(statement *, void (*)(void *))
    typedef unsigned long word; EXTERN word EXPORT sum OF((word seed, const char FAR *data)); => sum: unsigned long (unsigned long, const char *)
    struct node; struct node *next(const struct node *) => next: struct node *(const struct node *)
    typedef struct p p_t, *p_ref; struct p { int x; }; p_t first(p_ref) => first: struct p (struct p *)
    enum mode { A = 1 << 31 }; enum mode f(enum other) => f: enum (int)
    typedef int bool; bool f(bool) => f: int (int)
    int printf(const char *, ...) => printf: int (const char *, ...)
    extern char **environ; => environ: char **
    extern FILE *stdout => stdout: FILE *
    extern const char version[] => version: char[]
    int vprintf(const char *, va_list) => vprintf: int (const char *, va_list *)
    __declspec(dllimport) int __stdcall f(_In_opt_ unsigned __int64, [in, out] int (WINAPI *)(int)) => f: int (unsigned long long, int (*)(int))
    #ifndef _LIB_H\n#define _LIB_H\n#ifdef __cplusplus\nextern "C" {\n#endif\n int f(void);\n#endif => f: int (void)
    #if defined __USE_GNU && __GNUC_PREREQ(4, 1)\n int f(void);\n#endif => f: int (void)
    #ifdef HAVE_F\n int f(void);\n#endif => f: int (void)
    #ifdef HAVE_F\n int f(void); => f: int (void)
    #ifdef __SOME_OS\n#define API __attribute__((used))\n#else\n#define API\n#endif\n API int f(void); => f: int (void)
    #ifndef _SYS_H\n#error include <sys.h> instead\n#endif\n int f(void); => f: int (void)
    #define PROTO(list) list\n#define JOIN(a, b) a ## b\n int f PROTO((int, char)) JOIN(x, y); => f: int (int, char)
    typedef int word __attribute__((__mode__(__word__))); word f(int x __attribute__((mode(QI)))) => f: ssize_t (signed char)
    void *f(int) __attribute__((aligned(32), alloc_align(1), never_heard_of(packed))) => f: void *(int)
"#;

#[test]
fn declarations_are_read_as_they_are_pasted() {
    check(PASTED, declared);
}

#[test]
fn a_bad_declaration_says_why() {
    let table = "
        int => expected a name after `int`, but the C text ends
        cos(double) => expected a name after `cos`, but found `(`
        int f(int => expected `)` after `int`, but the C text ends
        int f(int) { return 1; } => expected `;` after `)`, but found `{`
        int f(int, void) => a parameter cannot be `void`
        int f(void)[2] => a function cannot return `int[2]`
        short long f(void) => `short long` is not a type that can be used here
        double complex f(void) => `double complex` is not a type that can be used here
        long double f(void) => `long double` is not supported; use the function's `double` twin
        word f(void) => the type `word` is unknown; put a `typedef` for it first
        int f(struct tm) => `struct tm` is not defined; put its definition first
        struct s { int x; }; => no function or variable is declared
        int f(void); int g(void); => both `f` and `g` are declared; give each its own `foreign`
        int f(void) /* open => a comment is never closed
        struct s { char c[70000]; }; int f(struct s) => `struct s` cannot be passed by value: it is too large
        struct s { int n; char c[]; }; int f(struct s) => `struct s` cannot be passed by value: it has an array of no length
        struct s { int n; } __attribute__((packed)) f(void) => `struct s` cannot be passed by value: it is packed or realigned
        struct s { char c; _Alignas(4) char d; } f(void) => `struct s` cannot be passed by value: it is packed or realigned
        typedef float v __attribute__((vector_size(16))); int f(v) => `float[4]` cannot be passed by value: vectors are not supported
        int __attribute__((ms_abi)) f(int) => the attribute `ms_abi` is not supported
        #if 0\\n int f(void);\\n#endif => no function or variable is declared
        #ifdef __WIDE\\n long f(void);\\n#else\\n int f(void);\\n#endif => the C text depends on `__WIDE`, which a header may define; put a `#define` or `#undef` for it first
        int f(word (*)[2]) => the type `word` is unknown; put a `typedef` for it first
    ";
    check(table, declared);
}

#[test]
fn types_have_sizes_or_say_why_not() {
    let table = "
        #define WIDTH (2 + 1) // columns\\n#define TWICE(x) x x\\n short[WIDTH * 2][0x2] => 24
        enum { A = 'a', B, C = B % 10 << 1 }; char[C - ~0 + sizeof(int) + (int) 010] => 29
        typedef struct { char a, b[2]; } triple; => 3
        void => `void` has no size
        int (int) => a function has no size, but a pointer to one has
        int x => expected `;` after `int`, but found `x`
        int[N] => the constant `N` is unknown; write its value, or put a `#define` for it first
        int[-1] => an array cannot have -1 items
        int[1 / 0] => `1 / 0` has no value
        int[1.5] => expected a whole number after `[`, but found `1.5`
        int[0xffffffffffffffff] => `int[18446744073709551615]` is too large
        struct s { struct s inner; } => `struct s` is not defined; put its definition first
        struct s {} => `struct s` has no fields
        struct { int x : 33; } => a bit-field of `int` cannot have 33 bits
        char[1 << 32] => `1 << 32` has no value
        char[(char *) 8] => a constant cannot be cast to `char *`
        char['\\400'] => expected a whole number after `[`, but found `'\\400'`
        enum { A = -1, B = ~0ul } => the constants of an `enum` do not fit its type
        struct { int x __attribute__((aligned(3))); } => `aligned` takes a power of two up to 268435456, not 3
        struct { int x; } [[gnu::aligned(8)]] => the attribute `aligned` is not supported in that place
        struct __declspec(align(8)) { int x; } => the attribute `align` is not supported
        int __attribute__((mode(TI))) => the mode `TI` is not supported for `int`
        int __attribute__((vector_size(32))) => a vector of `int` with 32 bytes is not supported
        typedef struct { char c; int i; } PACKED pair; => the macro `PACKED` may change the layout; put a `#define` for it first
        struct { OBJECT_HEAD int i; } => the macro `OBJECT_HEAD` may change the layout; put a `#define` for it first
        struct { char FAR *text; va_list rest; } => the type `va_list` is unknown; put a `typedef` for it first
        int; _Static_assert(sizeof(long) == 4, \"narrow\") => a static assertion fails: \"narrow\"
        #pragma pack(push, name)\\n int => `#pragma pack(push,name)` is not supported; use `push`, `pop`, and 1, 2, 4, 8 or 16
        #if 1 +\\n#endif\\n int => in an `#if`, expected a whole number after `+`, but the C text ends
        #if 0\\n int => an `#if` has no `#endif`
        #else\\n int => an `#else` has no `#if`
        #error not here\\n int => the C text has `#error not here`
        #include <limits.h>\\n struct { int a;\\n#if PATH_MAX > 255\\n int b;\\n#endif\\n } => the C text depends on `PATH_MAX`, which a header may define; put a `#define` or `#undef` for it first
        struct { int a;\\n#ifdef __USE_MISC\\n long offset;\\n#else\\n long __offset;\\n#endif\\n } => 16
        struct {\\n#if __SWAPPED\\n int a, b;\\n#else\\n int b, a;\\n#endif\\n } => the C text depends on `__SWAPPED`, which a header may define; put a `#define` or `#undef` for it first
    ";
    check(table, |text| size_on(text, LINUX));
}

fn size_on(text: &str, platform: Platform) -> Result<String, String> {
    Ok(super::parse_type(text, platform)?.layout_on(platform)?.size.to_string())
}

#[test]
fn sizes_are_those_of_gcc() {
    let table = r#"
        struct {char c; __attribute__((packed)) int i;} => 5
        struct __attribute__((packed)) {char c; int :0; char d;} => 5
        struct [[gnu::packed]] {char c; int i [[gnu::aligned(2)]];} => 6
        struct {char c; struct in {int a;};} => 1
        enum {A=-1,B=1<<31} => 4
        char[(unsigned char)257] => 1
        char[~0u>>28] => 15
        char['\x41' > 64 ? sizeof "a" "b" : 1 / 0] => 3
        char[(int) 2.9 + offsetof(struct { char c; struct { short s; }; }, s)] => 4
        struct {int a;\n#if 0\n it's not C\n#elif defined UNSET\n int b;\n#endif\n} => 4
        #define A B + 1\n#define B 2\n#define SUM(x, ...) (x + MAX(__VA_ARGS__))\n#define MAX(a, b) (a > b ? a : b)\n char[SUM(A, 4, 5)] => 8
        enum { N = 1 };\n#define N N + 1\n#define SAME(x) x\n char[SAME(SAME(N))] => 2
        typedef enum later early; enum later { WIDE = 1ll << 40 }; early => 8
    "#;
    check(table, |text| size_on(text, LINUX));
}

#[test]
fn each_platform_has_its_own_sizes() {
    let table = r"
        long => 8 8 8 8 4 8 8 4 4
        wchar_t => 4 4 4 4 2 4 4 4 4
        long double => 16 16 16 16 16 16 8 12 8
        char['\xff' < 0 ? 1 : 2] => 1 2 1 2 1 1 1 1 2
        struct { char c; double d; } => 16 16 16 16 16 16 16 12 16
        struct { char a : 1; int b : 1; } => 4 4 4 4 8 4 4 4 4
        struct { char c; int : 0; } => 4 4 4 4 1 4 4 4 4
        struct { char c; int : 1; } => 2 4 2 4 8 2 2 2 4
        #ifdef _WIN32\n DWORD\n#elif __APPLE__\n mode_t\n#else\n char\n#endif => 1 1 1 1 4 2 2 1 1
    ";
    check(table, |text| Ok(Platform::KNOWN.map(|platform| size_on(text, platform).unwrap()).join(" ")));
}

#[test]
fn texts_that_nest_or_multiply_without_bound_are_refused() {
    let chain = |link: fn(usize) -> String| format!("typedef int t0; {}", (0..400).map(link).collect::<String>());
    let texts = [
        format!("int {}", "*".repeat(100_000)),
        format!("int {}", "(".repeat(100_000)),
        format!("int[{}", "-(".repeat(100_000)),
        "struct {".repeat(100_000),
        "typeof(".repeat(100_000),
        format!("int[{}", "1 ? 1 : ".repeat(100_000)),
        format!("#define F(x) x\n{}{}", "F(".repeat(1000), ")".repeat(1000)),
        format!("#define F(x) x x\n{}{}", "F(".repeat(40), "1)".repeat(40)),
        chain(|n| format!("typedef t{n} *t{};", n + 1)),
        chain(|n| format!("typedef void (*t{})(t{n}, t{n});", n + 1)),
        chain(|n| format!("\n#define m{} m{n} m{n}\n", n + 1)) + "m400",
    ];
    for text in texts {
        let error = enigma_core::stack::run(|| parse_type(&text).err()).unwrap();
        assert!(["the C text is nested too deeply", "the C text is too long"].contains(&&*error), "{error}");
    }
}

#[test]
fn no_piece_of_a_declaration_upsets_the_parser() {
    let mut accepted = 0;
    for line in PASTED.lines() {
        let text = line.split(" => ").next().unwrap();
        for (start, end) in (0..=text.len()).flat_map(|end| (0..=end).step_by(3).map(move |start| (start, end))) {
            let cut = [&text[..start], &text[end..]].concat();
            accepted += usize::from(declared(&cut).is_ok()) + usize::from(parse_type(&text[start..end]).is_ok());
        }
    }
    assert!(accepted > 1000, "{accepted}");
}
