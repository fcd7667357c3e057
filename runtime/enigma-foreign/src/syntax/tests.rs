use super::{parse_declaration, parse_type};

/// Each line of `table` is a text, ` => `, and what `read` makes of it. `\n` in a text stands for a newline.
fn check(table: &str, read: impl Fn(&str) -> Result<String, String>) {
    for line in table.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (text, wanted) = line.rsplit_once(" => ").unwrap();
        assert_eq!(read(&text.replace("\\n", "\n")).unwrap_or_else(|error| error), wanted, "{text}");
    }
}

fn declared(text: &str) -> Result<String, String> {
    parse_declaration(text).map(|declared| format!("{}: {}", declared.symbol, declared.kind))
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
    enum mode { A = 1 << 31 }; enum mode f(enum other) => f: unsigned int (int)
    typedef int bool; bool f(bool) => f: int (int)
    int printf(const char *, ...) => printf: int (const char *, ...)
    extern char **environ; => environ: char **
    extern FILE *stdout => stdout: FILE *
    extern const char version[] => version: char[]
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
        struct s { int n; } __attribute__((packed)) f(void) => `struct s` cannot be passed by value: it is packed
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
        int[1.5] => expected `]` after `1`, but found `.`
        int[0xffffffffffffffff] => `int[18446744073709551615]` is too large
        struct s { struct s inner; } => `struct s` is not defined; put its definition first
        struct s {} => `struct s` has no fields
        struct { int x : 33; } => a bit-field of `int` cannot have 33 bits
        struct { int x __attribute__((aligned(16))); } => the attribute `aligned` is not supported
        #pragma pack(1)\\n int => `#pragma pack` is not supported; use `__attribute__((packed))`
    ";
    check(table, |text| parse_type(text).map(|kind| kind.size().to_string()));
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
        chain(|n| format!("typedef t{n} *t{};", n + 1)),
        chain(|n| format!("typedef void (*t{})(t{n}, t{n});", n + 1)),
        chain(|n| format!("\n#define m{} m{n} m{n}\n", n + 1)),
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
