//! Finds what links for a target: the user's cargo setting, else the usual cross gcc, else zig.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use cargo_config2::{Config, ResolveOptions};

use super::toolchain::{cargo_home, locate};
use super::{Key, Linking, Target, Toolchain, zig};
use crate::failure::Failure;

/// The variables that change what a linker or C compiler makes. Some also come with a target in their name.
const SETTINGS: [&str; 9] = [
    "CC",
    "CFLAGS",
    "TARGET_CC",
    "TARGET_CFLAGS",
    "LIBRARY_PATH",
    "LD_RUN_PATH",
    "COMPILER_PATH",
    "SDKROOT",
    "MACOSX_DEPLOYMENT_TARGET",
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Linker {
    /// What rustc uses by itself, which is usually `cc`.
    Default,
    /// The one that the user has named to cargo.
    Chosen(PathBuf),
    /// A gcc for the target, by its name on `PATH`.
    Gcc(String),
    /// `zig cc`, with its name for the target.
    Zig(String),
}

impl Linker {
    /// Fails unless `toolchain` has the standard library for `target`, and there is a linker for it.
    pub fn find(target: &Target, toolchain: &Toolchain) -> Result<Self, Failure> {
        let triple = &target.triple;
        let linker = Self::chosen(target, toolchain).or_else(|| Self::usual(target, toolchain));
        let lacks_library = !target.is_host(toolchain) && !target.libraries(toolchain).is_dir();
        match linker {
            Some(linker) if !lacks_library => Ok(linker),
            None if !lacks_library => Err(advise(Failure::new(format!("there is no linker for `{triple}`")), target)),
            _ => {
                let failure =
                    Failure::new(format!("Rust's standard library for the target `{triple}` is not installed"))
                        .with_help(format!("install it with `rustup target add {triple}`"));
                Err(if linker.is_none() { advise(failure, target) } else { failure })
            }
        }
    }

    /// Settings that cargo cannot read either are left for it to explain.
    fn chosen(target: &Target, toolchain: &Toolchain) -> Option<Self> {
        let options = ResolveOptions::default().rustc(cargo_config2::PathAndArgs::new(&toolchain.rustc));
        let options = options.cargo_home(cargo_home()).host_triple(toolchain.host());
        let settings = Config::load_with_options(toolchain.rustc.ancestors().last()?, options).ok()?;
        settings.linker(&*target.triple).ok()?.map(Self::Chosen)
    }

    fn usual(target: &Target, toolchain: &Toolchain) -> Option<Self> {
        let host = Target::host(toolchain, target.linking);
        if target.is_host(toolchain) || (target.is_macos() && host.is_macos()) {
            return Some(Self::Default);
        }
        let is_native = host.is_linux() && host.architecture() == target.architecture();
        let mut names = Vec::from_iter(gcc_prefix(target).map(|prefix| format!("{prefix}-gcc")));
        if target.is_musl() {
            names.extend(is_native.then(|| "musl-gcc".into()));
            // Rust brings all of a static musl, so any gcc for the processor can link it.
            if target.linking == Linking::Static && brings_musl(target, toolchain) {
                names.extend(if is_native {
                    Some("cc".into())
                } else {
                    names.first().map(|it| it.replace("musl", "gnu"))
                });
            }
        }
        let is_installed = |name: &str| locate(Path::new(name)).is_some();
        let zig = || zig::name_of(target).filter(|_| is_installed("zig")).map(Self::Zig);
        // The gcc for x86-64 may have the libraries for 32 bits too.
        let is_multilib =
            host.architecture() == "x86_64" && host.is_linux() && target.triple.ends_with("86-unknown-linux-gnu");
        let needs_none = is_multilib || (names.is_empty() && !target.is_macos());
        names
            .into_iter()
            .find(|name| is_installed(name))
            .map(Self::Gcc)
            .or_else(zig)
            .or(needs_none.then_some(Self::Default))
    }

    /// Why this linker can make no static executable for `target`, if it cannot.
    pub fn needs_dynamic_linking(&self, target: &Target) -> Option<&'static str> {
        (matches!(self, Self::Zig(_)) && target.is_linux() && !target.is_musl()).then_some("zig has no static glibc")
    }

    /// Stands for the linker, its version and its settings.
    pub(super) fn key(&self, target: &Target) -> Key {
        let program = match self {
            Self::Default => Path::new("cc"),
            Self::Chosen(path) => path,
            Self::Gcc(name) => Path::new(name),
            Self::Zig(_) => Path::new("zig"),
        };
        let names = SETTINGS.into_iter().flat_map(|name| spellings(name, target));
        let settings: Vec<_> = names.map(env::var_os).collect();
        Key::of((self, locate(program).map(|path| Key::stamp(&path)), settings))
    }

    /// Has cargo link with this, and compile the C of any crate with it too.
    pub(super) fn instruct_cargo(&self, cargo: &mut Command, target: &Target) -> Result<(), Failure> {
        let (linker, compiler) = match self {
            Self::Default | Self::Chosen(_) => return Ok(()),
            Self::Gcc(name) => (name.into(), name.into()),
            Self::Zig(name) => zig::stand_in(cargo, name)?,
        };
        cargo.env(variable(target), linker);
        let [_, own_spellings @ ..] = spellings("CC", target);
        if own_spellings.iter().map(String::as_str).chain(["TARGET_CC"]).all(|name| env::var_os(name).is_none()) {
            cargo.env(&own_spellings[1], compiler);
        }
        Ok(())
    }

    /// The flags with which rustc links the program itself.
    pub(super) fn flags(&self, target: &Target, toolchain: &Toolchain) -> Vec<String> {
        let mut flags = Vec::from_iter(target.linking_flag().map(String::from));
        if let Self::Chosen(path) = self {
            flags.push(format!("-Clinker={}", path.display()));
        }
        if target.is_musl() && target.linking == Linking::Static {
            // The `musl-gcc` script cannot link an executable that is both static and position-independent.
            flags.push("-Crelocation-model=static".into());
            if matches!(self, Self::Zig(_)) || !brings_musl(target, toolchain) {
                flags.push("-Clink-self-contained=no".into());
            }
        }
        flags
    }

    /// Explains a failure to link, of which `details` is rustc's account.
    pub(super) fn failure(&self, target: &Target, toolchain: &Toolchain, details: &str) -> Failure {
        let failure = Failure::new(format!("cannot link the program for `{}`\n{details}", target.triple));
        let failure = match self {
            Self::Chosen(path) => failure.with_help(format!(
                "{} or cargo's `config.toml` names `{}` as the linker, which must be a C compiler for the target",
                variable(target),
                path.display()
            )),
            _ if target.is_host(toolchain) || details.contains("`cc` not found") => failure.with_help(match () {
                () if cfg!(target_os = "macos") => "Rust links with a C compiler: `xcode-select --install`",
                () if cfg!(windows) => "Rust links with Visual Studio's C++ build tools, or with MinGW's gcc",
                () => "Rust links with the system's C compiler: `apt install gcc libc6-dev` on Debian and Ubuntu",
            }),
            _ => advise(failure, target),
        };
        match target.linking {
            Linking::Static if target.is_linux() && !target.is_musl() => failure.with_help(
                "a static executable also needs the static C library (glibc-static on Fedora); `--dynamic` does not",
            ),
            _ => failure,
        }
    }
}

/// The static unwinder that Rust brings for musl. A dynamic program takes it in place of `libgcc_s`, which few such systems have.
pub(super) fn musl_unwinder(target: &Target, toolchain: &Toolchain) -> Option<PathBuf> {
    let unwinder = target.libraries(toolchain).join("self-contained/libunwind.a");
    (target.is_musl() && target.linking == Linking::Dynamic && unwinder.is_file()).then_some(unwinder)
}

fn brings_musl(target: &Target, toolchain: &Toolchain) -> bool {
    target.libraries(toolchain).join("self-contained/crt1.o").is_file()
}

/// The variable in which cargo takes the name of a linker.
fn variable(target: &Target) -> String {
    format!("CARGO_TARGET_{}_LINKER", target.triple.to_uppercase().replace(['-', '.'], "_"))
}

/// The names under which a crate that compiles C looks for a setting.
fn spellings(name: &str, target: &Target) -> [String; 3] {
    [name.into(), format!("{name}_{}", target.triple), format!("{name}_{}", target.triple.replace('-', "_"))]
}

/// What the names of the GNU tools for `target` start with.
fn gcc_prefix(target: &Target) -> Option<String> {
    let processor = match target.architecture() {
        "i586" => "i686",
        name if name.starts_with("arm") || name.starts_with("thumb") => "arm",
        name if name.starts_with("riscv64") => "riscv64",
        name => name,
    };
    match target.environment() {
        "gnu" if target.is_windows() => Some(format!("{processor}-w64-mingw32")),
        environment if target.is_linux() => Some(format!("{processor}-linux-{environment}")),
        _ => None,
    }
}

/// Says how to get a linker for another machine.
fn advise(failure: Failure, target: &Target) -> Failure {
    let package = gcc_prefix(target).and_then(|prefix| match target.architecture().replace('_', "-") {
        processor if target.is_windows() => Some(format!("gcc-mingw-w64-{processor}")),
        _ if target.is_musl() && target.architecture() == env::consts::ARCH => Some("musl-tools".into()),
        _ if target.is_musl() && target.linking == Linking::Dynamic => None,
        _ => Some(format!("gcc-{}", prefix.replace("musl", "gnu").replace('_', "-"))),
    });
    let gcc = package.map(|package| format!("on Debian and Ubuntu, `apt install {package}` gives a linker"));
    let zig = zig::name_of(target).map(|_| {
        "zig links for it once it is on PATH: `brew install zig`, `winget install zig.zig` or `conda install -c conda-forge zig`"
            .into()
    });
    let own = format!("{} names any other C compiler for the target", variable(target));
    gcc.into_iter().chain(zig).chain([own]).fold(failure, Failure::with_help)
}
