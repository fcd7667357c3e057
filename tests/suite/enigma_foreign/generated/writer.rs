//! Writes random C types. Every name starts with the seed, so that many texts can share a file.

use fastrand::Rng;

/// With the most bits that a bit-field of each may have on any platform.
const INTEGERS: [(&str, u32); 16] = [
    ("char", 8),
    ("signed char", 8),
    ("unsigned char", 8),
    ("short", 16),
    ("unsigned short", 16),
    ("int", 32),
    ("unsigned", 32),
    ("long", 32),
    ("long unsigned", 32),
    ("long long", 64),
    ("unsigned long long", 64),
    ("_Bool", 1),
    ("uint8_t", 8),
    ("int64_t", 64),
    ("size_t", 32),
    ("wchar_t", 16),
];

const LITERALS: &str = r"0 1 2 3 7 31 255 257 010 0b101 65535 2147483647 2147483648 0x7fffffff 0x80000000 0xffffffff
    4294967296 0x8000000000000000 9223372036854775807 0xffffffffffffffff";
const CHARACTERS: &str = r"'a' '\x41' '\377' '\n' '\0' '\'' 'ab' L'x' u'\xffff' U'\u00e9'";

pub struct Writer {
    random: Rng,
    seed: u64,
    names: usize,
    /// What must precede the type that is being written.
    definitions: String,
    constants: Vec<String>,
}

impl Writer {
    /// A text whose last definition is that of the type `tSEED`.
    pub fn text(seed: u64) -> String {
        let mut writer =
            Self { random: Rng::with_seed(seed), seed, names: 0, definitions: String::new(), constants: vec![] };
        let kind = if writer.one_in(4) { writer.measure_of_expression() } else { writer.record(0) };
        let pack = if writer.one_in(5) { writer.pick("1 2 4 8") } else { "0" };
        format!("{}\n#pragma pack(push, {pack})\ntypedef {kind} t{seed};\n#pragma pack(pop)\n", writer.definitions)
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    fn pick(&mut self, words: &'static str) -> &'static str {
        self.random.choice(words.split_whitespace().collect::<Vec<_>>()).unwrap()
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("n{}_{}", self.seed, self.names)
    }

    /// A struct that shows the value, sign and size of an expression. gcc takes one that overflows only as a width.
    fn measure_of_expression(&mut self) -> String {
        if self.one_in(2) {
            self.enumeration();
        }
        let (name, expression) = (self.name(), self.expression(3, false));
        self.definitions += &format!("\n#define {name} ({expression})\n");
        let [a, b] = [61, 59].map(|modulus| format!("(unsigned long long) {name} % {modulus} + 1"));
        format!("struct {{ long long a : {a}, b : {b}, c : 1 + ({name} < 0); _Bool d[sizeof {name}]; }}")
    }

    fn expression(&mut self, depth: u32, is_condition: bool) -> String {
        if depth == 0 {
            return self.atom(is_condition);
        }
        let [a, b, c] = [(); 3].map(|()| {
            let depth = self.random.u32(..depth);
            self.expression(depth, is_condition)
        });
        match self.random.u8(..12) {
            0 => format!("{} {a}", self.pick("- ~ ! +")),
            1 | 2 if !is_condition => format!("({}) ({a})", self.random.choice(INTEGERS).unwrap().0),
            3 => format!("({a} ? {b} : {c})"),
            4 => format!("(({a}) {} {})", self.pick("<< >>"), self.pick("0 1 7u 28 31ll")),
            5 => format!("({a}) {} (({b}) | 1)", self.pick("/ %")),
            6 | 7 => format!("{a} {} {b}", self.pick("+ - * & | ^ < > <= >= == != && ||")),
            _ => format!("({a} {} {b})", self.pick("+ - * & | ^ < >=")),
        }
    }

    fn atom(&mut self, is_condition: bool) -> String {
        match self.random.u8(..8) {
            0 if is_condition => format!("defined({})", self.pick("__linux__ _WIN32 __x86_64__ __LP64__ UNSET")),
            1 if is_condition => self.pick("UNSET __SIZEOF_LONG__ __CHAR_UNSIGNED__").into(),
            0 => self.pick(CHARACTERS).into(),
            1 => format!("{}({})", self.pick("sizeof _Alignof"), self.random.choice(INTEGERS).unwrap().0),
            2 | 3 if !is_condition && !self.constants.is_empty() => {
                self.random.choice(&self.constants).unwrap().clone()
            }
            4 | 5 => format!("{}{}", self.pick(LITERALS), self.pick("u l ul LL llu")),
            _ => self.pick(LITERALS).into(),
        }
    }

    fn enumeration(&mut self) -> String {
        let mut body = String::new();
        for _ in 0..self.random.u8(1..4) {
            let value = match self.random.u8(..4) {
                0 => format!("({}) >> 2", self.expression(1, false)),
                1 => self.pick("-1 -128 -129 127 255 256 -32769 65535 1<<31 1u<<31 1ll<<40 -(1ll<<40)").into(),
                _ => self.random.u8(..4).to_string(),
            };
            let (first, second) = (self.name(), self.name());
            body += &format!("{first} = {value}, ");
            if value.len() == 1 {
                body += &format!("{second}, ");
            }
            self.constants.push(first);
        }
        let (tag, packed) = (self.name(), "__attribute__((packed))");
        self.definitions += &match self.random.u8(..8) {
            0 => format!("enum {packed} {tag} {{ {body} }};\n"),
            1 | 2 => format!("enum {tag} {{ {body} }} {packed};\n"),
            3 => format!("{packed} enum {tag} {{ {body} }};\n"),
            4 => format!("enum {tag} {{ {body} }} __attribute__((mode(DI)));\n"),
            _ => format!("enum {tag} {{ {body} }};\n"),
        };
        format!("enum {tag}")
    }

    fn aligned(&mut self) -> String {
        format!("aligned{}", self.pick("(1) (2) (4) (8) (16) (32) (sizeof(long)) () (1<<1)"))
    }

    /// Mostly nothing.
    fn attribute(&mut self, rarity: u32) -> String {
        match self.random.u32(..5 * rarity) {
            0 | 1 => " __attribute__((__packed__)) ".into(),
            2 => format!(" __attribute__(({})) ", self.aligned()),
            3 => format!(" __attribute__((packed, {})) ", self.aligned()),
            4 => " __attribute__((unused, no_such_attribute(1))) ".into(),
            _ => " ".into(),
        }
    }

    fn record(&mut self, depth: u32) -> String {
        let keyword = if self.one_in(4) { "union" } else { "struct" };
        let mut members: Vec<_> = (0..self.random.u8(..6)).map(|_| self.conditional_member(depth)).collect();
        let sure = format!("{} {};", self.random.choice(INTEGERS).unwrap().0, self.name());
        members.insert(self.random.usize(..=members.len()), sure);
        let (members, own) = (members.join(" "), self.attribute(4));
        match self.random.u8(..16) {
            0 => format!("{keyword} __attribute__(({})) {{ {members} }}{own}", self.pick("ms_struct gcc_struct")),
            1..8 => format!("{keyword}{own}{{ {members} }}"),
            _ => format!("{keyword} {{ {members} }}{own}"),
        }
    }

    fn conditional_member(&mut self, depth: u32) -> String {
        if !self.one_in(10) {
            return self.member(depth);
        }
        let [first, second] = [(); 2].map(|()| self.expression(2, true));
        let [a, b, c] = [(); 3].map(|()| self.member(depth + 1));
        format!("\n#if {first}\n{a}\n#elif {second}\n#ifndef UNSET\n{b}\n#endif\n#else\n{c}\n#endif\n")
    }

    fn member(&mut self, depth: u32) -> String {
        let (name, [before, between, after]) = (self.name(), [(); 3].map(|()| self.attribute(12)));
        let (integer, bits) = self.random.choice(INTEGERS).unwrap();
        match self.random.u8(..22) {
            0 if depth < 2 => format!("{before}{} {name}{after};", self.record(depth + 1)),
            1 if depth < 2 => format!("{before}{};", self.record(depth + 1)),
            2 => format!("struct {name} {{ {integer} {}; }};", self.name()),
            3 => format!("{before}{}{between}{name}{after};", self.pick("float double void*")),
            4 => format!("{before}{integer} {name}[{}]{after};", self.random.u8(1..4)),
            5..10 => format!("{before}{integer}{between}{name} : {}{after};", self.random.u32(1..=bits)),
            10 => format!("{integer} : {}{after};", self.random.u32(1..=bits)),
            11 => format!("{integer} : 0{after};"),
            12 => format!("{} {name} : {};", self.enumeration(), self.random.u32(1..=8)),
            13 => format!("{before}{} {name}{after};", self.enumeration()),
            14 | 15 => format!("{before}{} {name}{after};", self.defined_type(depth)),
            16 => format!("{} {integer} {name};", self.pick("_Alignas(8) _Alignas(32) _Alignas(0) _Atomic")),
            17 => format!("{before}{integer} {name}{after}, {};", self.name()),
            18 if self.one_in(3) => format!("long double {name}{after};"),
            _ => format!("{before}{integer}{between}{name}{after};"),
        }
    }

    fn defined_type(&mut self, depth: u32) -> String {
        let (name, number) = (self.name(), self.pick("short int unsigned long"));
        let definition = match self.random.u8(..6) {
            0 => format!("{number} {name} __attribute__((mode({})))", self.pick("QI __HI__ SI DI word byte")),
            1 => format!("{number} {name} __attribute__((vector_size({})))", self.pick("8 16")),
            2 => format!("{}{number} {name}[3]", self.attribute(1)),
            3 if depth < 2 => format!("{} {name}{}", self.record(depth + 1), self.attribute(1)),
            _ => format!("{number} {name} __attribute__(({}))", self.aligned()),
        };
        self.definitions += &format!("typedef {definition};\n");
        name
    }
}
