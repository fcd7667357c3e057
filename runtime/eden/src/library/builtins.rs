//! The table of predefined functions: the name of each, its kind, the fewest arguments that it takes, and its code.
#![allow(non_upper_case_globals)]

#[cfg(unix)]
use super::system::{descriptors, interactive};
#[cfg(target_os = "linux")]
use super::system::{devices, queues};
use super::system::{environment, processes};
use super::{Builtin, Needs, control, files, notations, numbers, printf, scanf, statistics, symbols, text, values};
use crate::model::Kind;
use crate::value::Value;

macro_rules! builtins {
    ($(is_pure: $is_pure:literal {
        $($(#[$condition:meta])? $name:ident: $kind:ident, $fewest:literal $(, $needs:ident)? => $run:expr;)*
    })*) => {
        $($(
            $(#[$condition])?
            pub static $name: Builtin = Builtin {
                spelling: stringify!($name),
                kind: Kind::$kind,
                fewest_arguments: $fewest,
                needs: [$(Needs::$needs,)? Needs::Nothing][0],
                is_pure: $is_pure,
                run: $run,
            };
        )*)*

        pub static ALL: &[&Builtin] = &[$($($(#[$condition])? &$name,)*)*];
    };
}

/// Elsewhere the function exists and fails, so that a program builds for every target.
macro_rules! only_on {
    ($system:literal, $condition:meta, $run:path) => {{
        #[cfg($condition)]
        let run = $run;
        #[cfg(not($condition))]
        let run =
            |_: super::Arguments, _: &mut _| Err(enigma_core::Fault::new(concat!("this works only on ", $system)));
        run
    }};
}

macro_rules! real {
    ($function:ident) => {
        |arguments, _| Ok(Value::float(arguments.number(0)?.$function()))
    };
    ($function:ident, 2) => {
        |arguments, _| Ok(Value::float(arguments.number(0)?.$function(arguments.number(1)?)))
    };
}

builtins! {
    is_pure: true {
        r#type: Builtin, 1 => values::type_of;
        int: Builtin, 1 => values::int;
        char: Builtin, 1 => values::char;
        str: Builtin, 1 => values::str;
        float: Builtin, 1 => values::float;
        nameof: Builtin, 1 => values::nameof;
        sublist: Builtin, 3 => values::sublist;
        listcat: Builtin, 0 => values::listcat;
        array: Builtin, 1 => values::array;
        indexof: Func, 2 => values::indexof;

        substr: Builtin, 3 => text::substr;
        strcat: Builtin, 0 => text::strcat;
        trimstr: Func, 1 => text::trimstr;
        r#macro: Func, 1 => text::expand_macro;
        dirname: Builtin, 1 => text::dirname;
        basename: Builtin, 1 => text::basename;
        rgb2color: Func, 3 => text::colour;
        rgb2colour: Func, 3 => text::colour;
        #[cfg(feature = "regex")]
        regmatch: Builtin, 2, Regex => super::regex::regmatch;
        #[cfg(feature = "regex")]
        regreplace: Builtin, 3, Regex => super::regex::regreplace;

        round: Func, 1 => numbers::round;
        trunc: Func, 1 => values::int;
        abs: Func, 1 => numbers::abs;
        sign: Func, 1 => numbers::sign;
        even: Func, 1 => numbers::even;
        odd: Func, 1 => numbers::odd;
        mround: Func, 2 => numbers::mround;
        ceiling: Func, 2 => numbers::ceiling;
        floor: Func, 2 => numbers::floor;
        rounddigits: Func, 2 => numbers::rounddigits;
        nthroot: Func, 2 => numbers::nthroot;
        factorial: Func, 1 => numbers::factorial;
        combin: Func, 2 => numbers::combin;
        degrees: Func, 1 => numbers::degrees;
        radians: Func, 1 => numbers::radians;

        max: Func, 1 => statistics::max;
        min: Func, 1 => statistics::min;
        sum: Func, 0 => statistics::sum;
        product: Func, 0 => statistics::product;
        sumsq: Func, 0 => statistics::sumsq;
        average: Func, 1 => statistics::average;
        variance: Func, 1 => statistics::variance;
        stdev: Func, 1 => statistics::stdev;
        median: Func, 1 => statistics::median;
        sort: Func, 2 => statistics::sort;
        gcd: Func, 1 => statistics::gcd;
        lcm: Func, 1 => statistics::lcm;

        sin: RealFunction, 1 => real!(sin);
        cos: RealFunction, 1 => real!(cos);
        tan: RealFunction, 1 => real!(tan);
        asin: RealFunction, 1 => real!(asin);
        acos: RealFunction, 1 => real!(acos);
        atan: RealFunction, 1 => real!(atan);
        atan2: RealFunction, 2 => real!(atan2, 2);
        sqrt: RealFunction, 1 => real!(sqrt);
        pow: RealFunction, 2 => real!(powf, 2);
        log: RealFunction, 1 => real!(ln);
        log10: RealFunction, 1 => real!(log10);
        exp: RealFunction, 1 => real!(exp);
        sinh: Func, 1 => real!(sinh);
        cosh: Func, 1 => real!(cosh);
        tanh: Func, 1 => real!(tanh);
    }

    is_pure: false {
        write: Builtin, 0 => values::write;
        writeln: Builtin, 0 => values::writeln;
        sprintf: CFunction, 2 => printf::sprintf;
        sscanf: Builtin, 2 => scanf::sscanf;

        apply: Builtin, 2 => control::apply;
        execute: Builtin, 1, Evaluator => control::execute;
        todo: Builtin, 1, Evaluator => control::todo;
        include: Builtin, 1, Files => control::include;
        exit: Builtin, 0 => control::exit;
        error: Builtin, 1 => control::error;
        warning: Proc, 1 => control::warning;
        eager: CFunction, 0 => control::eager;
        touch: Builtin, 0 => control::touch;
        inpdevlineno: Builtin, 0, Lines => control::inpdevlineno;
        inpdevname: Builtin, 0 => control::inpdevname;
        debug: Builtin, 1, Calls => control::debug;
        trace: CFunction, 0, Calls => control::trace;
        createtimer: Builtin, 2, Evaluator => control::createtimer;
        deletetimer: Builtin, 1 => control::deletetimer;
        deletealltimers: Builtin, 0 => control::deletealltimers;
        setedenclock: Proc, 2 => control::setedenclock;
        removeedenclock: Proc, 1 => control::removeedenclock;
        pauseedenclocks: Proc, 0 => control::pauseedenclocks;
        unpauseedenclocks: Proc, 0 => control::unpauseedenclocks;

        newNotation: Proc, 3, Evaluator => notations::new_notation;
        installIPTrans: Proc, 2, Evaluator => only_on!("Unix", all(unix, feature = "evaluator"), super::system::translator::install);
        removeNotationRadioButton: Proc, 1 => |_, _| Ok(Value::UNDEFINED);

        forget: Builtin, 1, Names => symbols::forget;
        formula_list: Builtin, 0 => symbols::formula_list;
        action_list: Builtin, 0 => symbols::action_list;
        symboltable: Builtin, 0, Names => symbols::symboltable;
        symbols: Builtin, 1, Names => symbols::symbols;
        symboldetail: Builtin, 1, Names => symbols::symboldetail;
        symboltext: Builtin, 1, Names => symbols::symboltext;
        symboldefinition: Func, 1, Names => symbols::symboldefinition;
        copyproc: Proc, 2, Names => symbols::copyproc;
        showpara: Proc, 1, Names => symbols::showpara;

        randomise: Proc, 0 => numbers::randomise;
        rnd: Func, 1 => numbers::rnd;
        realrand: Builtin, 0 => numbers::realrand;
        srand: CFunction, 1 => numbers::srand;
        rand: CFunction, 0 => numbers::rand;

        fopen: CFunction, 2, FreshFiles => files::fopen;
        fclose: CFunction, 1 => files::fclose;
        fgetc: Builtin, 1 => files::fgetc;
        getchar: Func, 0 => files::getchar;
        fgets: Builtin, 2 => files::fgets;
        gets: Builtin, 0 => files::gets;
        ungetc: Builtin, 2 => files::ungetc;
        feof: Func, 1 => files::feof;
        fseek: Func, 3 => files::fseek;
        fputc: Builtin, 2 => files::fputc;
        putw: Builtin, 2 => files::putw;
        setbuf: CFunction, 2 => files::setbuf;
        fprintf: CFunction, 2 => printf::fprintf;
        fscanf: Builtin, 2 => scanf::fscanf;
        scanf: Func, 1 => scanf::scanf;

        eden_arguments: Func, 0 => environment::arguments;
        getenv: Builtin, 1 => environment::getenv;
        putenv: Builtin, 1 => environment::putenv;
        cd: Proc, 1, FreshFiles => environment::cd;
        cwd: Func, 0 => environment::cwd;
        error_no: Builtin, 0 => environment::error_no;
        time: Builtin, 0 => environment::time;
        ftime: Builtin, 0 => environment::ftime;
        gettime: Builtin, 0 => environment::gettime;
        stat: Builtin, 1 => environment::stat;

        system: CFunction, 1, FreshFiles => processes::system;
        popen: CFunction, 2, FreshFiles => processes::popen;
        pclose: CFunction, 1 => files::fclose;
        backgnd: Builtin, 2, FreshFiles => only_on!("Unix", unix, interactive::backgnd);
        pipe: Builtin, 2, FreshFiles => only_on!("Unix", unix, interactive::pipe);
        ipopen: Builtin, 2, FreshFiles => only_on!("Unix", unix, interactive::ipopen);
        ipclose: Builtin, 1 => only_on!("Unix", unix, interactive::ipclose);
        fdready: Builtin, 3 => only_on!("Unix", unix, descriptors::fdready);
        rawread: Builtin, 2 => only_on!("Unix", unix, descriptors::rawread);
        rawwrite: Builtin, 2 => only_on!("Unix", unix, descriptors::rawwrite);
        pack: Builtin, 0 => only_on!("Unix", unix, descriptors::pack);

        get_msgq: Builtin, 2 => only_on!("Linux", target_os = "linux", queues::get_msgq);
        remove_msgq: Builtin, 1 => only_on!("Linux", target_os = "linux", queues::remove_msgq);
        send_msg: Builtin, 3 => only_on!("Linux", target_os = "linux", queues::send_msg);
        receive_msg: Builtin, 3 => only_on!("Linux", target_os = "linux", queues::receive_msg);
        usbhidopen: Builtin, 1 => only_on!("Linux", target_os = "linux", devices::usbhidopen);
        usbhidread: Builtin, 1 => only_on!("Linux", target_os = "linux", devices::usbhidread);
        usbhidclose: Builtin, 1 => only_on!("Linux", target_os = "linux", devices::close);
        rawserialopen: Builtin, 1 => only_on!("Linux", target_os = "linux", devices::rawserialopen);
        rawserialread: Builtin, 2 => only_on!("Linux", target_os = "linux", descriptors::rawread);
        rawserialclose: Builtin, 1 => only_on!("Linux", target_os = "linux", devices::close);
    }
}
