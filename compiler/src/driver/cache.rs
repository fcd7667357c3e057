//! The per-user cache: where it is, who may use it, and how it stays within its size.
//!
//! An entry appears by a rename and never changes, so readers need no lock. Whoever builds holds a shared lock on the
//! whole cache, and entries are removed only under the exclusive one. A cache that cannot be written still serves what it has.

use std::fs::{self, DirBuilder, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use etcetera::BaseStrategy;
use tempfile::TempDir;

use super::{Key, files};
use crate::failure::{Cannot, Failure};

const DIRECTORY_VARIABLE: &str = "ENIGMA_CACHE_DIR";
const LIMIT_VARIABLE: &str = "ENIGMA_CACHE_LIMIT_MB";
const DEFAULT_LIMIT_MB: u64 = 1000;

/// Everything lies in this folder, so that clearing a cache in a directory that holds other files spares those.
const LAYOUT: &str = "store-1";

/// Tells backup tools to skip the cache.
const TAG: &str = "Signature: 8a477f597d28d172789f06886806bc55\n";

/// A kind of entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shelf {
    /// Each is named by the hash of its content.
    Executables,
    /// Which executable a source file gave, and which toolchain is in use.
    Records,
    /// Cargo workspaces with the runtime compiled.
    Workspaces,
    /// Generated projects that rustc refused, kept for a bug report.
    Failures,
}

impl Shelf {
    pub const ALL: [Self; 4] = [Self::Executables, Self::Records, Self::Workspaces, Self::Failures];

    pub fn name(self) -> &'static str {
        match self {
            Self::Executables => "executables",
            Self::Records => "records",
            Self::Workspaces => "workspaces",
            Self::Failures => "failures",
        }
    }
}

pub struct Cache {
    directory: PathBuf,
    store: PathBuf,
    lock: File,
    /// Why nothing can be added, if that is so.
    refusal: Option<String>,
}

impl Cache {
    /// Opens the user's cache, making it if need be.
    pub fn open() -> Result<Self, Failure> {
        let chosen = std::env::var_os(DIRECTORY_VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from);
        let directory = chosen
            .or_else(|| Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("enigma")))
            .ok_or_else(|| Failure::new("there is no home directory to keep the cache in").with_help(advice()))?;
        Self::open_at(&directory).map_err(|failure| failure.with_help(advice()))
    }

    /// Opens the cache in `directory`, making it if need be.
    pub fn open_at(directory: &Path) -> Result<Self, Failure> {
        let directory = std::path::absolute(directory).cannot("find", directory)?;
        let store = directory.join(LAYOUT);
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(&store).cannot("create the cache in", &directory)?;
        #[cfg(unix)]
        make_private(&store)?;
        let (lock_path, tag) = (store.join("lock"), store.join("CACHEDIR.TAG"));
        let (lock, refusal) = match open_lock(&lock_path) {
            Ok(lock) => (lock, None),
            Err(failure) => match File::open(&lock_path) {
                Ok(lock) => (lock, failure.message),
                Err(_) => return Err(failure),
            },
        };
        if refusal.is_none() && !tag.exists() {
            files::write(&tag, TAG.as_bytes())?;
        }
        Ok(Self { directory, store, lock, refusal })
    }

    pub fn directory(&self) -> &Path {
        &self.directory
    }

    /// The size in bytes past which the entries that were used longest ago are removed.
    pub fn limit() -> Result<u64, Failure> {
        let megabytes = match std::env::var_os(LIMIT_VARIABLE).filter(|value| !value.is_empty()) {
            None => DEFAULT_LIMIT_MB,
            Some(value) => value.to_str().and_then(|value| value.parse().ok()).ok_or_else(|| {
                Failure::rejected(format!("{LIMIT_VARIABLE} is `{}`, which is not a whole number", value.display()))
            })?,
        };
        Ok(megabytes.saturating_mul(1_000_000))
    }

    /// How many entries a shelf holds, and their size in bytes.
    pub fn usage(&self, shelf: Shelf) -> (usize, u64) {
        (self.entries(shelf).count(), files::size(&self.shelf(shelf)))
    }

    /// Waits for running builds, and removes every entry.
    pub fn clear(&self) -> Result<(), Failure> {
        self.lock.lock().cannot("lock", &self.store)?;
        Shelf::ALL.into_iter().try_for_each(|shelf| self.discard(&self.shelf(shelf)))?;
        self.empty_scratch();
        Ok(())
    }

    pub(super) fn shelf(&self, shelf: Shelf) -> PathBuf {
        self.store.join(shelf.name())
    }

    pub(super) fn entry(&self, shelf: Shelf, key: Key) -> PathBuf {
        self.shelf(shelf).join(key.to_string())
    }

    /// The executable of this name, if it is there and is what the name says. A crash can leave any part of a file zeroed.
    pub(super) fn executable(&self, name: &str) -> Option<PathBuf> {
        let path = self.shelf(Shelf::Executables).join(name);
        (name.starts_with(&Key::of_bytes(&fs::read(&path).ok()?).to_string()) && mark_used(&path)).then_some(path)
    }

    /// Adds an executable, and gives its name and its path.
    pub(super) fn store_executable(&self, bytes: &[u8], suffix: &str) -> Result<(String, PathBuf), Failure> {
        let name = format!("{}{suffix}", Key::of_bytes(bytes));
        let path = self.shelf(Shelf::Executables).join(&name);
        if self.executable(&name).is_none() {
            files::write_with_mode(&path, bytes, 0o777)?;
        }
        Ok((name, path))
    }

    pub(super) fn require_writable(&self) -> Result<(), Failure> {
        let Some(refusal) = &self.refusal else { return Ok(()) };
        Err(Failure::new(format!("this program is not in the cache, which is read-only: {refusal}"))
            .with_help(advice()))
    }

    /// Keeps every entry from being removed, until this cache is dropped or the process becomes another program.
    pub(super) fn hold(&self) -> Result<(), Failure> {
        self.lock.lock_shared().cannot("lock", &self.store)
    }

    /// A directory for work in progress, from which files can be renamed into the cache. Call [`Self::hold`] first.
    pub(super) fn scratch(&self) -> Result<TempDir, Failure> {
        let scratch = self.store.join("scratch");
        fs::create_dir_all(&scratch).and_then(|()| TempDir::new_in(&scratch)).cannot("write to", &scratch)
    }

    /// Removes what killed builds left, and then old entries down to the limit. It spares the new `executable`,
    /// comes to `workspace` last, and does nothing while another build is running: the last to finish will do it.
    pub(super) fn trim(&self, executable: &Path, workspace: &Path) -> Result<(), Failure> {
        let limit = Self::limit()?;
        self.lock.unlock().cannot("unlock", &self.store)?;
        if self.lock.try_lock().is_ok() {
            let entries = Shelf::ALL.into_iter().flat_map(|shelf| self.entries(shelf));
            let mut entries: Vec<_> =
                entries.map(|entry| ((entry == workspace, last_use(&entry)), files::size(&entry), entry)).collect();
            entries.sort();
            let mut total: u64 = entries.iter().map(|(_, size, _)| size).sum();
            for (_, size, entry) in entries {
                if total > limit && entry != executable {
                    self.discard(&entry)?;
                    total -= size;
                }
            }
            self.empty_scratch();
            self.lock.unlock().cannot("unlock", &self.store)?;
        }
        self.hold()
    }

    fn entries(&self, shelf: Shelf) -> impl Iterator<Item = PathBuf> + use<> {
        fs::read_dir(self.shelf(shelf)).into_iter().flatten().flatten().map(|entry| entry.path())
    }

    /// Moves `entry` away before deleting it, so that a kill cannot leave half of it in place.
    pub(super) fn discard(&self, entry: &Path) -> Result<(), Failure> {
        if !entry.exists() {
            return Ok(());
        }
        fs::rename(entry, self.scratch()?.path().join("discarded")).cannot("remove", entry)
    }

    fn empty_scratch(&self) {
        // A compiler that outlived its killed command may still write here. The next trim gets what that leaves.
        let _ = fs::remove_dir_all(self.store.join("scratch"));
    }
}

fn advice() -> String {
    format!("set {DIRECTORY_VARIABLE} to a directory of your own")
}

/// Notes that `entry` is in use, and says whether it exists.
pub(super) fn mark_used(entry: &Path) -> bool {
    let Some(last) = last_use(entry) else { return false };
    // Writing on every run would slow the start of a program.
    if last.elapsed().is_ok_and(|age| age > Duration::from_secs(60)) {
        let _ = File::open(entry).and_then(|file| file.set_modified(SystemTime::now()));
    }
    true
}

pub(super) fn open_lock(path: &Path) -> Result<File, Failure> {
    File::options().read(true).write(true).create(true).truncate(false).open(path).cannot("open", path)
}

fn last_use(entry: &Path) -> Option<SystemTime> {
    entry.metadata().ok()?.modified().ok()
}

/// The cache holds programs that the user will run, so nobody else may have had the chance to write to it.
#[cfg(unix)]
fn make_private(store: &Path) -> Result<(), Failure> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};

    let metadata = store.symlink_metadata().cannot("read", store)?;
    if metadata.uid() != rustix::process::geteuid().as_raw() {
        return Err(Failure::new(format!("the cache `{}` belongs to another user", store.display())));
    }
    if store.metadata().cannot("read", store)?.mode() & 0o077 != 0 {
        fs::set_permissions(store, PermissionsExt::from_mode(0o700)).cannot("protect", store)?;
    }
    Ok(())
}
