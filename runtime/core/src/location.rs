//! Which file a path in a program means. The compiler and the evaluator both go by this.
//!
//! A file is known by its *real* path, which has no links or dots. It is *named* by a path from the main file, since an executable
//! holds nothing of the machine that built it.

use std::path::{Component, Path, PathBuf};

use crate::process;

/// Gives the real path of a file or directory that exists. On a disk that is [`real`].
pub type Resolver = fn(&Path) -> Option<PathBuf>;

pub fn real(path: &Path) -> Option<PathBuf> {
    #[cfg(windows)]
    return dunce::canonicalize(path).ok();
    #[cfg(not(windows))]
    return path.canonicalize().ok();
}

/// Where to look for what `path` means in `file`, in order.
///
/// That is beside the file as it was reached, and then beside its real self if it is a link. Last comes the reading in which `..`
/// undoes the name before it, even if that is a link or is missing.
pub fn places(resolve: Resolver, file: &Path, path: &Path) -> Vec<PathBuf> {
    let beside = |file: &Path| file.parent().unwrap_or(Path::new("")).join(path);
    let plainly =
        |place: PathBuf| Some(without_dots(&place)).filter(|it| resolve(it) == resolve(&place)).unwrap_or(place);
    let mut places = vec![plainly(beside(file))];
    let others =
        target_of_link(resolve, file).map(|target| beside(&target)).into_iter().chain([without_dots(&beside(file))]);
    for place in others.map(plainly) {
        if !places.contains(&place) {
            places.push(place);
        }
    }
    places
}

/// The first of the [`places`] on the disk that holds something.
pub fn find(file: &Path, path: &Path) -> Option<PathBuf> {
    places(real, file, path).into_iter().find(|place| place.exists())
}

/// The name that `path` spells in the file named `importer`.
pub fn spelt_name(importer: &str, path: &Path) -> String {
    with_slashes(&without_dots(&Path::new(importer).parent().unwrap_or(Path::new("")).join(path)))
}

/// The name of the file at `place`. It is `spelt` if that leads there from `main`, and else the way from one real directory to the other.
pub fn name(resolve: Resolver, main: &Path, spelt: String, place: &Path) -> String {
    let leads_there = || places(resolve, main, Path::new(&spelt)).iter().find_map(|it| resolve(it)) == resolve(place);
    if !Path::new(&spelt).has_root() && leads_there() {
        return spelt;
    }
    let from = resolve(directory_of(&target_of_link(resolve, main).unwrap_or_else(|| main.into())));
    let Some((from, to)) = from.zip(resolve(directory_of(place))) else { return spelt };
    let shared = from.components().zip(to.components()).take_while(|(one, other)| one == other).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    with_slashes(
        &up.chain(to.components().skip(shared)).collect::<PathBuf>().join(place.file_name().unwrap_or_default()),
    )
}

/// The main file under `enigma run`, and the executable once built.
pub fn program() -> PathBuf {
    process::source().or_else(|| real(&std::env::current_exe().ok()?)).unwrap_or_default()
}

/// The directory that `file` really lies in, if it is a link, and else the one that it was reached in.
pub fn home_of(file: &Path) -> PathBuf {
    directory_of(&target_of_link(real, file).unwrap_or_else(|| file.into())).into()
}

/// A script that is run through a link has the directory of its real file as its own. What it seeks there and only lies beside the
/// link is found too.
pub fn or_beside_link(path: PathBuf) -> PathBuf {
    let beside_link = || {
        let link = process::source().filter(|_| path.is_absolute() && !path.exists())?;
        let rest = path.strip_prefix(directory_of(&target_of_link(real, &link)?)).ok()?;
        Some(directory_of(&link).join(rest)).filter(|other| other.exists())
    };
    beside_link().unwrap_or(path)
}

/// The real path of a link that leads out of its directory.
fn target_of_link(resolve: Resolver, file: &Path) -> Option<PathBuf> {
    resolve(file).filter(|target| target.parent() != resolve(directory_of(file)).as_deref())
}

/// The parent of `file`, which is `.` for a bare name.
pub fn directory_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut plain, component| {
        match component {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            other => plain.push(other),
        }
        plain
    })
}

/// A name is the same whichever system builds or runs the program.
fn with_slashes(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) { text.replace('\\', "/") } else { text.into() }
}
