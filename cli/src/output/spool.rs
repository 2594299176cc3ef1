//! Output that waits until it is whole. It has no name, so nothing is left of it however the run ends.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, Write};
use std::path::Path;

/// More than this goes to a file.
const MEMORY: usize = 4 << 20;

pub(super) trait Content: Read + Seek {}

impl<T: Read + Seek> Content for T {}

pub(super) struct Spool<'p> {
    destination: &'p Path,
    start: Vec<u8>,
    overflow: Option<File>,
}

impl<'p> Spool<'p> {
    /// Prefers the disk of `destination`, since the system's temporary folder may be in memory.
    pub(super) fn near(destination: &'p Path) -> Self {
        Self { destination, start: Vec::new(), overflow: None }
    }

    pub(super) fn into_content(self) -> io::Result<Box<dyn Content>> {
        Ok(match self.overflow {
            Some(mut file) => file.rewind().map(|()| Box::new(file))?,
            None => Box::new(Cursor::new(self.start)),
        })
    }

    fn new_file(&self) -> io::Result<File> {
        let path = Path::new(".").join(self.destination);
        let folder = path.ancestors().find(|folder| folder.is_dir());
        folder.and_then(|folder| tempfile::tempfile_in(folder).ok()).map_or_else(tempfile::tempfile, Ok)
    }
}

impl Write for Spool<'_> {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        if self.overflow.is_none() && self.start.len() + piece.len() > MEMORY {
            let mut file = self.new_file()?;
            file.write_all(&self.start)?;
            (self.start, self.overflow) = (Vec::new(), Some(file));
        }
        match &mut self.overflow {
            Some(file) => file.write(piece),
            None => self.start.write(piece),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
