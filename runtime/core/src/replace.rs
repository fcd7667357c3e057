//! Gives a user's file new content at one stroke, so that it is never found half written.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::signal;
use crate::stream::descriptor_named;

/// The most links in a row that Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// The file stays what it was in all else: its permissions, its owner and its other names.
    Data,
    /// A new file takes the name, since the old one may be running.
    Executable,
}

/// Has `fill` write the file that `path` leads to. Links stay links.
///
/// What renaming would spoil or cannot do is written in place: a device, a pipe, one of the process's descriptors, a file with several
/// names, and one whose directory entry is fixed.
pub fn replace(path: &Path, content: Content, fill: &dyn Fn(&mut File) -> io::Result<()>) -> io::Result<()> {
    if let Some(file) = links_from(path).find_map(|link| descriptor_named(&link)) {
        return fill(&mut file?);
    }
    let in_place = || fill(&mut OpenOptions::new().write(true).truncate(true).open(path)?);
    let old = match path.metadata() {
        Ok(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
        Ok(old) if !old.is_file() || (content == Content::Data && has_other_names(&old)) => return in_place(),
        // Opening the old file shows whether it may be written, which renaming would not ask.
        Ok(old) if content == Content::Data => OpenOptions::new().write(true).open(path).map(|_| Some(old))?,
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        _ => None,
    };
    let target = links_from(path).last().unwrap_or_default();
    match signal::deferring(|| by_renaming(&target, content, old.as_ref(), fill)) {
        Err(error) if is_refusal(&error) && path.is_file() => in_place(),
        result => result,
    }
}

/// Whether `path` stands for one of this process's descriptors, as `/dev/stdout` does.
pub fn is_descriptor(path: &Path) -> bool {
    links_from(path).any(|link| descriptor_named(&link).is_some())
}

/// The path, and each that it leads to in turn, whether or not anything is at the last.
fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS + 1)
}

fn by_renaming(
    path: &Path,
    content: Content,
    old: Option<&Metadata>,
    fill: &dyn Fn(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let (mut file, temporary) = create_beside(path, content)?;
    let written = old.map_or(Ok(()), |old| take_over(&file, old)).and_then(|()| fill(&mut file));
    // A file that is open for writing cannot be run.
    drop(file);
    written.and_then(|()| fs::rename(&temporary, path)).inspect_err(|_| drop(fs::remove_file(&temporary)))
}

fn create_beside(path: &Path, content: Content) -> io::Result<(File, PathBuf)> {
    let mut options = OpenOptions::new();
    if content == Content::Executable {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o777);
    }
    let mut attempt = 0u64;
    loop {
        let temporary = path.with_file_name(format!(".enigma-{}-{attempt}.tmp", std::process::id()));
        match options.write(true).create_new(true).open(&temporary) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            created => return created.map(|file| (file, temporary)),
        }
    }
}

/// The directory takes no new file, or the file is a mount point of its own.
fn is_refusal(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem | ErrorKind::ResourceBusy)
}

fn has_other_names(_file: &Metadata) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::nlink(_file) > 1;
    #[cfg(not(unix))]
    return false;
}

fn take_over(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and only a member may give it to a group.
        let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}
