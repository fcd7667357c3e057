//! Every built-in function, in the order of the reference page.

use super::Action::{Change, Control, Fold, Map, Provided, Read, Round, StoreEach};
use super::Arity::{AtLeast, Between};
use super::{Builtin, Effect, LoneList, Operand, Provider, Yields};
use crate::builtins::{collections, control, convert, files, logic, numbers, sorting, strings, system};
use crate::number::arithmetic::{Operation, make_absolute};
use crate::number::rounding::Rounding;

/// Each built-in is a static of its own, so that an executable links only those that it uses.
macro_rules! declare {
    ($($section:literal {$(
        $item:ident $id:ident $name:literal ($signature:literal) [$($operand:ident),*] $arity:expr, $lone_list:ident,
        $effect:ident $action:expr => $yields:ident,
        $summary:literal,
        $example:literal => $result:literal;
    )*})*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Id { $($($id,)*)* }

        $($(
            #[doc = $summary]
            pub static $item: Builtin = Builtin {
                id: Id::$id,
                name: $name,
                operands: &[$(Operand::$operand),*],
                arity: $arity,
                lone_list: LoneList::$lone_list,
                action: $action,
                yields: Yields::$yields,
                effect: Effect::$effect,
                signature: $signature,
                summary: $summary,
                example: ($example, $result),
            };
        )*)*

        pub static ALL: &[&Builtin] = &[$($(&$item,)*)*];

        /// The built-ins under the headings of the reference page.
        pub static SECTIONS: &[(&str, &[&Builtin])] = &[$(($section, &[$(&$item),*]),)*];
    };
}

declare! {
    "Conversions" {
        STR Str "str" ("OBJECT...") [Any] AtLeast(1), Itself,
        Pure Map(convert::str) => String,
        "The text of an object. A list is its items joined by spaces.",
        "1 2 = pair; pair ! str" => r#""1 2""#;

        NUM Num "num" ("STRING, BOOLEAN or NUMBER...") [Several] AtLeast(1), ItsItems,
        Pure Map(convert::num) => Number,
        "The exact number that a string spells, with optional white space, sign and exponent. A boolean is 1 or 0.",
        r#"" 1.5e3" ! num"# => "1500";

        BOOL Bool "bool" ("OBJECT...") [Any] AtLeast(1), Itself,
        Pure Map(convert::bool) => Boolean,
        "False for `false`, none, 0, and an empty string, list or table; else true.",
        r#"0 "0" ! bool"# => "(false true)";

        REPR Repr "repr" ("OBJECT...") [Any] AtLeast(1), Itself,
        Pure Map(convert::repr) => String,
        "Text that shows the type too: strings are quoted, lists bracketed and code braced.",
        r#"1 "a" = pair; pair ! repr ! len"# => "7";

        TYPE Type "type" ("OBJECT...") [Any] AtLeast(1), Itself,
        Pure Map(convert::type_name) => String,
        "One of number, string, boolean, list, table, file, code, pointer and none.",
        "1 add ! type" => r#"("number" "code")"#;

        CLONE Clone "clone" ("OBJECT...") [Any] AtLeast(1), Itself,
        Pure Map(convert::clone) => Any,
        "A copy that is linked to nothing.",
        "5 = a; a ! clone = b; b 1 ! add; a" => "5";

        FLOAT Float "float" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Map(numbers::float) => Approximate,
        "The nearest approximate number.",
        "0.1 ! float | temp 0.2 ! add" => "0.30000000000000004";

        FORMAT Format "format" ("OBJECT, WIDTH, [DECIMALS]") [Any, Number] Between(2, 3), ItsItems,
        Pure Read(strings::format) => String,
        "The text of an object, with exactly that many decimals, padded on the left, or on the right for a negative width.",
        "2.5 6 2 ! format" => r#""  2.50""#;
    }

    "Arithmetic" {
        ADD Add "add" ("NUMBER, STRING, LIST or CODE...") [Several] AtLeast(1), ItsItems,
        Pure Fold(Operation::Add) => First,
        "Adds numbers, or joins strings, lists or code. The first operand decides which, and receives the result.",
        "5 = n; n 2 3 ! add; n" => "10";

        SUBTRACT Subtract "subtract" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Fold(Operation::Subtract) => First,
        "Takes the others from the first number.",
        "10 1 2 ! subtract" => "7";

        MULTIPLY Multiply "multiply" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Fold(Operation::Multiply) => First,
        "Multiplies the first number by the others.",
        "1.5 4 ! multiply" => "6";

        DIVIDE Divide "divide" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Fold(Operation::Divide) => First,
        "Divides the first number by the others, exactly.",
        "7 2 ! divide" => "3.5";

        MOD Mod "mod" ("NUMBER, NUMBER") [Number] Between(2, 2), ItsItems,
        Pure Read(numbers::remainder) => Number,
        "The remainder of a division, with the sign of the first number.",
        "-7 3 ! mod" => "-1";

        POW Pow "pow" ("NUMBER, NUMBER") [Number] Between(2, 2), ItsItems,
        Pure Read(numbers::pow) => Number,
        "The first number raised to the second. A fractional exponent makes it approximate.",
        "2 70 ! pow" => "1180591620717411303424";

        LOG Log "log" ("NUMBER, [BASE]") [Number] Between(1, 2), ItsItems,
        Pure Read(numbers::log) => Number,
        "The logarithm, natural by default. It is exact when the number is a whole power of the base.",
        "1024 2 ! log" => "10";

        SQRT Sqrt "sqrt" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Map(numbers::sqrt) => Approximate,
        "The square root.",
        "2.25 ! sqrt" => "1.5";

        EXP Exp "exp" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Map(numbers::exp) => Approximate,
        "`@e` raised to the number.",
        "0 ! exp" => "1";

        RANDOM Random "random" ("") [] Between(0, 0), ItsItems,
        Outside Read(system::random) => Approximate,
        "A random number from 0 up to, but not including, 1. It is not fit for secrets.",
        "! random ! floor" => "0";

        ABS Abs "abs" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(make_absolute) => Number,
        "Drops the sign.",
        "-3 4 ! abs" => "(3 4)";

        ROUND Round "round" ("NUMBER, [DECIMALS]") [Number] Between(1, 2), ItsItems,
        Pure Round(Rounding::Nearest) => First,
        "Rounds to the nearest, with halves away from zero. The result is exact, and the decimals may be negative.",
        "2.345 2 ! round" => "2.35";

        FLOOR Floor "floor" ("NUMBER, [DECIMALS]") [Number] Between(1, 2), ItsItems,
        Pure Round(Rounding::Down) => First,
        "Rounds down. The result is exact.",
        "7 2 ! divide ! floor" => "3";

        CEIL Ceil "ceil" ("NUMBER, [DECIMALS]") [Number] Between(1, 2), ItsItems,
        Pure Round(Rounding::Up) => First,
        "Rounds up. The result is exact.",
        "1234 -2 ! ceil" => "1300";

        SIN Sin "sin" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::sin)) => Approximate,
        "The sine of an angle in radians.",
        "1 ! sin | temp 3 ! round" => "0.841";

        COS Cos "cos" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::cos)) => Approximate,
        "The cosine of an angle in radians.",
        "1 ! cos | temp 3 ! round" => "0.54";

        TAN Tan "tan" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::tan)) => Approximate,
        "The tangent of an angle in radians.",
        "1 ! tan | temp 3 ! round" => "1.557";

        ASIN Asin "asin" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::asin)) => Approximate,
        "The angle, in radians, that has this sine.",
        "1 ! asin | temp 3 ! round" => "1.571";

        ACOS Acos "acos" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::acos)) => Approximate,
        "The angle, in radians, that has this cosine.",
        "0 ! acos | temp 3 ! round" => "1.571";

        ATAN Atan "atan" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::atan)) => Approximate,
        "The angle, in radians, that has this tangent.",
        "1 ! atan | temp 3 ! round" => "0.785";

        SINH Sinh "sinh" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::sinh)) => Approximate,
        "The hyperbolic sine.",
        "1 ! sinh | temp 3 ! round" => "1.175";

        COSH Cosh "cosh" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::cosh)) => Approximate,
        "The hyperbolic cosine.",
        "1 ! cosh | temp 3 ! round" => "1.543";

        TANH Tanh "tanh" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure StoreEach(|number| numbers::store_float(number, f64::tanh)) => Approximate,
        "The hyperbolic tangent.",
        "1 ! tanh | temp 3 ! round" => "0.762";
    }

    "Comparison and logic" {
        GREATER Greater "greater" ("NUMBER or STRING...") [Several] AtLeast(2), ItsItems,
        Pure Read(logic::greater) => Boolean,
        "Whether the first is greater than all the others. Strings go by code point.",
        "5 1 4 ! greater" => "true";

        LESSER Lesser "lesser" ("NUMBER or STRING...") [Several] AtLeast(2), ItsItems,
        Pure Read(logic::lesser) => Boolean,
        "Whether the first is less than all the others. Strings go by code point.",
        r#""pear" "fig" ! lesser"# => "false";

        EQUAL Equal "equal" ("OBJECT, OBJECT...") [Any] AtLeast(2), ItsItems,
        Pure Read(logic::equal) => Boolean,
        "Whether all have the same value. Different types are never equal.",
        r#"2 "2" ! equal"# => "false";

        AND And "and" ("BOOLEAN...") [Any] AtLeast(0), ItsItems,
        Pure Read(logic::and) => Boolean,
        "Whether all are true.",
        "true 0 ! and" => "false";

        OR Or "or" ("BOOLEAN...") [Any] AtLeast(0), ItsItems,
        Pure Read(logic::or) => Boolean,
        "Whether any is true.",
        r#"false "x" ! or"# => "true";

        NOT Not "not" ("BOOLEAN...") [Any] AtLeast(1), Itself,
        Pure Map(logic::not) => Boolean,
        "The opposite truth.",
        "0 ! not" => "true";
    }

    "Control" {
        ACT Act "act" ("BOOLEAN, FUNCTION, [OBJECT]...") [Any, Function, Any] AtLeast(2), ItsItems,
        Outside Control(control::act) => Any,
        "Calls the function with the objects if the boolean is true. Yields its result, or none.",
        "true add 1 2 ! act" => "3";

        IF If "if" ("BOOLEAN, FUNCTION, [FUNCTION]") [Any, Function] Between(2, 3), ItsItems,
        Outside Control(control::choose) => Any,
        "Calls the first function if the boolean is true, and else the second. Yields its result, or none.",
        r#"0 {"yes" = return;} {"no" = return;} ! if"# => r#""no""#;

        LOOP Loop "loop" ("FUNCTION, [OBJECT]...") [Function, Any] AtLeast(1), ItsItems,
        Outside Control(control::repeat) => None,
        "Calls the function with the objects, and again for as long as it yields true.",
        "1 = n; {n 2 ! multiply; n 100 ! lesser = return;} ! loop; n" => "128";

        WHILE While "while" ("FUNCTION, FUNCTION") [Function] Between(2, 2), ItsItems,
        Outside Control(control::repeat_while) => None,
        "Calls the second function for as long as the first yields true.",
        "1 = n; {n 9 ! lesser = return;} {n 3 ! multiply;} ! while; n" => "9";

        EACH Each "each" ("LIST, STRING, TABLE or NUMBER, FUNCTION") [Several, Function] Between(2, 2), ItsItems,
        Outside Control(control::each) => None,
        "Calls the function with a copy of each item, character or key, or with 0 up to the number.",
        "0 = sum; 5 {/i/ sum i ! add;} ! each; sum" => "10";

        TRY Try "try" ("FUNCTION, [OBJECT]...") [Function, Any] AtLeast(1), ItsItems,
        Outside Control(control::attempt) => List,
        "Calls the function with the objects. Yields `(true result)`, or `(false message)` after an error.",
        r#"fail "no " 1 ! try"# => r#"(false "no 1")"#;

        FAIL Fail "fail" ("OBJECT...") [Any] AtLeast(0), ItsItems,
        Outside Read(control::fail) => None,
        "Raises an error whose message is the joined text of the objects.",
        r#"{"stop" ! fail;} ! try"# => r#"(false "stop")"#;

        EXIT Exit "exit" ("[NUMBER]") [Number] Between(0, 1), ItsItems,
        Outside Read(system::exit) => None,
        "Ends the program now, with a status from 0 to 255.",
        "false exit 3 ! act" => "none";
    }

    "Lists, strings and tables" {
        LIST List "list" ("OBJECT...") [Any] AtLeast(0), Itself,
        Pure Read(collections::list) => List,
        "A new list of copies, with the items of lists among them spliced in.",
        "1 2 = pair; pair 3 ! list" => "(1 2 3)";

        TABLE Table "table" ("") [] Between(0, 0), ItsItems,
        Pure Read(collections::table) => Table,
        "A new hash table. Its keys are strings or whole numbers, kept in order of insertion.",
        r#"! table = ages; ages "ada" 36 ! set; ages"# => r#"<table ("ada" 36)>"#;

        LEN Len "len" ("LIST, STRING or TABLE...") [Collection] AtLeast(1), Itself,
        Pure Map(collections::len) => Whole,
        "The number of items, characters or keys.",
        r#""naïve" ! len"# => "5";

        GET Get "get" ("LIST, STRING or TABLE, INDEX...") [Collection, Several] AtLeast(2), ItsItems,
        Pure Read(collections::get) => Any,
        "A copy of an item or character. Negative indexes count from the end, further ones go deeper, and a missing key gives none.",
        r#""a" "bc" = words; words -1 0 ! get"# => r#""b""#;

        SET Set "set" ("LIST or TABLE, INDEX..., OBJECT") [Several, Several, Any] AtLeast(3), ItsItems,
        Pure Change(collections::set) => None,
        "Stores a copy of the object in an item, or under a key.",
        "1 2 = pair; pair 0 9 ! set; pair" => "(9 2)";

        APPEND Append "append" ("LIST, OBJECT...") [List, Any] AtLeast(1), ItsItems,
        Pure Change(collections::append) => First,
        "Adds a copy of each object as one item.",
        r#"! list = names; names "ada" ! append"# => r#"("ada")"#;

        POP Pop "pop" ("LIST") [List] Between(1, 1), Itself,
        Pure Change(collections::pop) => Any,
        "Removes the last item, and yields it.",
        "1 2 = pair; pair ! pop" => "2";

        REMOVE Remove "remove" ("TABLE, KEY") [Table, Several] Between(2, 2), ItsItems,
        Pure Change(collections::remove) => Any,
        "Removes a key, and yields its value or none.",
        r#"! table = ages; ages "ada" 36 ! set; ages "ada" ! remove"# => "36";

        KEYS Keys "keys" ("TABLE") [Table] Between(1, 1), ItsItems,
        Pure Read(collections::keys) => List,
        "A list of the keys, in order of insertion.",
        r#"! table = ages; ages "ada" 36 ! set; ages ! keys"# => r#"("ada")"#;

        SLICE Slice "slice" ("LIST or STRING, START, [END]") [Sequence, Number] Between(2, 3), ItsItems,
        Pure Read(collections::slice) => Any,
        "A copy from the start up to, but not including, the end. Negative indexes count from the end, and all are clamped.",
        r#""enigma" 1 -2 ! slice"# => r#""nig""#;

        FIND Find "find" ("LIST or STRING, OBJECT") [Sequence, Any] Between(2, 2), ItsItems,
        Pure Read(collections::find) => Whole,
        "The first index of an item or substring, or -1.",
        r#""enigma" "g" ! find"# => "3";

        SORT Sort "sort" ("LIST, [FUNCTION]") [List, Function] Between(1, 2), Itself,
        Outside Control(sorting::sort) => List,
        "A new list in ascending order, of numbers, strings or lists of them, or by what the function yields for each item. It is stable.",
        r#""ccc" "a" "bb" = words; words len ! sort"# => r#"("a" "bb" "ccc")"#;

        SPLIT Split "split" ("STRING, [SEPARATOR]") [String] Between(1, 2), ItsItems,
        Pure Read(strings::split) => Strings,
        r#"The parts between separators: by default runs of white space, and for `""` each character."#,
        r#""a,,b" "," ! split"# => r#"("a" "" "b")"#;

        JOIN Join "join" ("LIST, [SEPARATOR]") [List, String] Between(1, 2), Itself,
        Pure Read(strings::join) => String,
        "The text of the items, with the separator between them.",
        r#"1 2 3 = date; date "-" ! join"# => r#""1-2-3""#;

        UPPER Upper "upper" ("STRING...") [String] AtLeast(1), ItsItems,
        Pure Map(strings::upper) => String,
        "The string in capitals.",
        r#""café" ! upper"# => r#""CAFÉ""#;

        LOWER Lower "lower" ("STRING...") [String] AtLeast(1), ItsItems,
        Pure Map(strings::lower) => String,
        "The string in small letters.",
        r#""CAFÉ" ! lower"# => r#""café""#;

        TRIM Trim "trim" ("STRING...") [String] AtLeast(1), ItsItems,
        Pure Map(strings::trim) => String,
        "The string without the white space at its ends.",
        r#"" a b " ! trim"# => r#""a b""#;

        ORD Ord "ord" ("STRING...") [String] AtLeast(1), ItsItems,
        Pure Map(strings::ord) => Whole,
        "The code point of one character.",
        r#""a" ! ord"# => "97";

        CHR Chr "chr" ("NUMBER...") [Number] AtLeast(1), ItsItems,
        Pure Map(strings::chr) => Character,
        "The character with this code point.",
        "955 ! chr" => r#""λ""#;
    }

    "Files and the system" {
        OPEN Open "open" ("PATH, MODE") [String] Between(2, 2), ItsItems,
        Outside Read(files::open) => File,
        r#"Opens a file to read (`"r"`), write (`"w"`) or append (`"a"`)."#,
        r#""notes.txt" "w" ! open"# => "<file notes.txt>";

        CLOSE Close "close" ("FILE...") [File] AtLeast(1), ItsItems,
        Outside Read(files::close) => None,
        "Flushes and closes files. Closing twice is allowed.",
        r#""notes.txt" "w" ! open ! close"# => "none";

        READ Read "read" ("FILE") [File] Between(1, 1), ItsItems,
        Outside Read(files::read) => Character,
        r#"The next character, or `""` at the end."#,
        "zero ! read" => r#""""#;

        READLINE Readline "readline" ("FILE") [File] Between(1, 1), ItsItems,
        Outside Read(files::read_line) => String,
        r#"The next line with its ending, or `""` at the end."#,
        "zero ! readline" => r#""""#;

        READALL Readall "readall" ("FILE") [File] Between(1, 1), ItsItems,
        Outside Read(files::read_all) => String,
        "All that is left of the file.",
        "zero ! readall" => r#""""#;

        WRITE Write "write" ("FILE, OBJECT...") [File, Any] AtLeast(1), ItsItems,
        Outside Read(files::write) => None,
        "Writes the text of each object, with nothing between.",
        r#"zero "total: " 5 "\n" ! write"# => "none";

        SYSTEM System "system" ("STRING...") [Any] AtLeast(1), ItsItems,
        Outside Read(system::system) => Whole,
        "Has the system shell run the joined text, on the streams of this program. Yields the exit status.",
        r#""exit " 3 ! system"# => "3";

        CAPTURE Capture "capture" ("PROGRAM, ARGUMENT...") [Any] AtLeast(1), ItsItems,
        Outside Read(system::capture) => List,
        "Runs a program with no shell. Yields a list of its exit status and its output.",
        r#""echo" "hi" ! capture"# => r#"(0 "hi\n")"#;

        ENV Env "env" ("NAME") [String] Between(1, 1), ItsItems,
        Outside Read(system::env) => Any,
        "The value of an environment variable, or none.",
        r#""NO_SUCH_NAME" ! env"# => "none";

        CLOCK Clock "clock" ("") [] Between(0, 0), ItsItems,
        Outside Read(system::clock) => Approximate,
        "The seconds since the start of 1970.",
        "! clock | temp 0 ! greater" => "true";
    }

    "Code and files of code" {
        CODE Code "code" ("STRING...") [Several] AtLeast(1), Itself,
        Outside Provided(Provider::Evaluator) => Function,
        "A function with this text, parsed at its first call. It acts like a block written where `code` was called.",
        r#""6 7 ! multiply = return;" ! code = answer; ! answer"# => "42";

        COMPILE Compile "compile" ("STRING or CODE") [Several] Between(1, 1), ItsItems,
        Outside Provided(Provider::Evaluator) => Function,
        "Like `code`, but parsed at once.",
        r#"compile "1 !" ! try | temp 0 ! get"# => "false";

        IMPORT Import "import" ("PATH") [String] Between(1, 1), ItsItems,
        Outside Provided(Provider::Evaluator) => Any,
        "Runs a file once, in a scope of its own, and yields a copy of its `return`. The path starts from the importing file.",
        r#""shapes.enigma" "w" ! open = f; f "4 = return;" ! write; f ! close; cwd "/shapes" ! add ! import"# => "4";
    }

    "Calling C" {
        FOREIGN Foreign "foreign" ("LIBRARY, DECLARATION") [String] Between(2, 2), ItsItems,
        Outside Provided(Provider::Foreign) => Any,
        "A function that calls C, or a pointer to a C variable.",
        r#""m" "double cbrt(double)" ! foreign = cbrt; 8 ! cbrt"# => "2";

        PEEK Peek "peek" ("POINTER, TYPE, [INDEX]") [Several, String, Number] Between(2, 3), ItsItems,
        Outside Provided(Provider::Foreign) => Any,
        "Reads a C value from memory.",
        r#""c" "void *calloc(size_t, size_t)" ! foreign = calloc; 1 4 ! calloc = p; p "int" ! peek"# => "0";

        POKE Poke "poke" ("POINTER, TYPE, INDEX, OBJECT") [Several, String, Number, Any] Between(4, 4), ItsItems,
        Outside Provided(Provider::Foreign) => None,
        "Writes a C value to memory.",
        r#""c" "void *calloc(size_t, size_t)" ! foreign = calloc; 1 4 ! calloc = p; p "int" 0 7 ! poke; p "int" ! peek"# => "7";

        SIZEOF Sizeof "sizeof" ("TYPE") [String] Between(1, 1), ItsItems,
        Outside Provided(Provider::Foreign) => Whole,
        "The size of a C type, in bytes.",
        r#""int32_t" ! sizeof"# => "4";

        ERRNO Errno "errno" ("") [] Between(0, 0), ItsItems,
        Outside Provided(Provider::Foreign) => Whole,
        "The value that the last C call left in `errno`.",
        r#""c" "int close(int)" ! foreign = c-close; -1 ! c-close; ! errno"# => "9";
    }
}
