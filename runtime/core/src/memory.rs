//! How much memory this process may have.
#![allow(unsafe_code)]

/// The least of what the machine has, and of what the process's control groups and own limits allow.
pub fn most_bytes() -> u64 {
    bounds().into_iter().flatten().fold(usize::MAX as u64, u64::min)
}

#[cfg(unix)]
#[allow(clippy::useless_conversion, reason = "the width of `rlim_t` differs between platforms")]
pub(crate) fn resource_limit(resource: libc::c_int) -> Option<u64> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: `limit` is valid for the call to write to.
    let succeeded = unsafe { libc::getrlimit(resource as _, &mut limit) } == 0;
    u64::try_from(limit.rlim_cur).ok().filter(|_| succeeded)
}

#[cfg(unix)]
fn bounds() -> [Option<u64>; 4] {
    // SAFETY: `sysconf` has no preconditions.
    let [pages, page_bytes] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    let physical = u64::try_from(pages).ok().zip(u64::try_from(page_bytes).ok()).map(|(count, size)| count * size);
    let read = |path: &[u8]| std::fs::read(crate::process::os_string(path)).ok();
    let groups = if cfg!(target_os = "linux") { control_group_limit(read) } else { None };
    [resource_limit(libc::RLIMIT_AS as _), resource_limit(libc::RLIMIT_DATA as _), physical, groups]
}

#[cfg(windows)]
fn bounds() -> [Option<u64>; 1] {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

    // SAFETY: an all-zero status is valid, and the call is told its size.
    unsafe {
        let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..std::mem::zeroed() };
        [(GlobalMemoryStatusEx(&mut status) != 0).then_some(status.ullTotalPhys)]
    }
}

/// The least limit of the process's own control group and of its ancestors, in either version of them.
///
/// A container may show its own group as the root, under a path that leads nowhere. The walk upwards gets there too.
#[cfg(unix)]
fn control_group_limit(read: impl Fn(&[u8]) -> Option<Vec<u8>>) -> Option<u64> {
    let groups = read(b"/proc/self/cgroup").unwrap_or_else(|| b"0::/\n1:memory:/".into());
    let limit_of = |line: &[u8]| {
        let mut fields = line.splitn(3, |&byte| byte == b':').skip(1);
        let (root, file): (&[u8], &[u8]) = match fields.next()? {
            b"" => (b"/sys/fs/cgroup", b"/memory.max"),
            list if list.split(|&byte| byte == b',').any(|controller| controller == b"memory") => {
                (b"/sys/fs/cgroup/memory", b"/memory.limit_in_bytes")
            }
            _ => return None,
        };
        let group = fields.next().map(|group| group.strip_suffix(b"/").unwrap_or(group))?;
        let ancestors = (0..=group.len()).filter(|&end| group.get(end).is_none_or(|&byte| byte == b'/'));
        let limit = |end| str::from_utf8(read(&[root, &group[..end], file].concat())?.trim_ascii()).ok()?.parse().ok();
        ancestors.filter_map(limit).min()
    };
    groups.split(|&byte| byte == b'\n').filter_map(limit_of).min()
}

#[cfg(all(test, unix))]
mod tests {
    fn limit(groups: &str, limits: &[(&str, &str)]) -> Option<u64> {
        super::control_group_limit(|path| match path.strip_prefix(b"/sys/fs/cgroup/") {
            Some(path) => limits.iter().find(|(own, _)| own.as_bytes() == path).map(|(_, text)| (*text).into()),
            None => Some(groups.into()),
        })
    }

    #[test]
    fn the_least_limit_of_the_group_and_its_ancestors_counts() {
        let limits = [("a/memory.max", "700\n"), ("a/b:c/memory.max", "max\n"), ("a/b:c/d/memory.max", "900\n")];
        assert_eq!(limit("0::/a/b:c/d\n", &limits), Some(700));
        assert_eq!(limit("0::/ab\n", &limits), None);
        assert_eq!(limit("0::/\n", &[("memory.max", "5\n")]), Some(5));

        let limits =
            [("memory/memory.limit_in_bytes", "9223372036854771712\n"), ("memory/job/memory.limit_in_bytes", "300\n")];
        assert_eq!(limit("5:cpu:/\n4:blkio,memory:/job/step\n0::/\n", &limits), Some(300));
        assert_eq!(limit("4:memory:/docker/1f\n", &[("memory/memory.limit_in_bytes", "8\n")]), Some(8));
    }
}
