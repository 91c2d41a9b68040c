//! Files without a name, of which nothing stays if the process ends while they are filled.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use tempfile::TempPath;

use crate::file::folder_of;

/// An empty one in `folder`.
pub(super) fn create(folder: &Path) -> io::Result<File> {
    system::linkable(folder).or_else(|_| tempfile::tempfile_in(folder))
}

/// A temporary name beside `path` for `bytes` of `spool`. They are copied only if they must be.
pub(super) fn name_beside(
    mut spool: &File,
    bytes: &Range<u64>,
    path: &Path,
) -> io::Result<TempPath> {
    let mut names = tempfile::Builder::new();
    let (names, folder) = (names.prefix(".fleetsup-"), folder_of(path));
    let is_whole = *bytes == (0..spool.metadata()?.len());
    let linked = is_whole.then(|| names.make_in(folder, |name| system::link(spool, name)).ok());
    let temporary = match linked.flatten() {
        Some(linked) => linked.into_temp_path(),
        None => {
            // Created like any other file, so that it gets the usual permissions.
            let mut copy = names.make_in(folder, |name| File::create_new(name))?;
            spool.seek(SeekFrom::Start(bytes.start))?;
            io::copy(&mut spool.take(bytes.end - bytes.start), copy.as_file_mut())?;
            copy.into_temp_path()
        }
    };
    if let Ok(old) = fs::metadata(path) {
        fs::set_permissions(&temporary, old.permissions())?;
    }
    Ok(temporary)
}

#[cfg(target_os = "linux")]
mod system {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    pub(super) fn linkable(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        Ok(open(folder, flags, Mode::from_raw_mode(0o666))?.into())
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(linkat(CWD, handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use std::fs::File;
    use std::io::{self, ErrorKind};
    use std::path::Path;

    pub(super) fn linkable(_: &Path) -> io::Result<File> {
        Err(ErrorKind::Unsupported.into())
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}
