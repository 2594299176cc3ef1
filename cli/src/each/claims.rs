//! Which record has named which path. The list is kept on disk, so that memory stays the same
//! however many records there are.

use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

/// A node is this many words: the two halves of a path's hash, a line, and the offsets of children.
const WORDS: usize = FIRST_CHILD + CHILDREN;
const LINE: usize = 2;
const FIRST_CHILD: usize = 3;
const CHILDREN: usize = 16;
const WORD_SIZE: usize = size_of::<u64>();

/// A tree of hashes, in which each level branches on their next four bits. It only ever grows at
/// the end of the file, and the hashes keep it balanced.
pub struct Claims {
    file: File,
    end: u64,
    hashers: [RandomState; 2],
}

impl Claims {
    pub fn new() -> io::Result<Self> {
        let mut claims = Self { file: tempfile::tempfile()?, end: 0, hashers: Default::default() };
        claims.append([0; WORDS])?;
        Ok(claims)
    }

    /// Claims a path for the record on this line. Returns the line that has claimed it before.
    pub fn claim(&mut self, path: &Path, line: usize) -> io::Result<Option<u64>> {
        let hash = self.hashers.each_ref().map(|hasher| hasher.hash_one(path));
        let (mut offset, mut turns) = (0, hash[0]);
        let link = loop {
            let node = self.read(offset)?;
            if node.starts_with(&hash) {
                return Ok(Some(node[LINE]));
            }
            let child = FIRST_CHILD + turns as usize % CHILDREN;
            if node[child] == 0 {
                break offset + (child * WORD_SIZE) as u64;
            }
            (offset, turns) = (node[child], turns.rotate_right(CHILDREN.ilog2()));
        };
        self.write(link, &[self.end])?;
        let mut node = [0; WORDS];
        node[..FIRST_CHILD].copy_from_slice(&[hash[0], hash[1], line as u64]);
        self.append(node).map(|()| None)
    }

    fn read(&mut self, offset: u64) -> io::Result<[u64; WORDS]> {
        let mut words = [[0; WORD_SIZE]; WORDS];
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.read_exact(words.as_flattened_mut())?;
        Ok(words.map(u64::from_ne_bytes))
    }

    fn write<const N: usize>(&mut self, offset: u64, words: &[u64; N]) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.write_all(words.map(u64::to_ne_bytes).as_flattened())
    }

    fn append(&mut self, node: [u64; WORDS]) -> io::Result<()> {
        self.write(self.end, &node)?;
        self.end += (WORDS * WORD_SIZE) as u64;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_path_stays_with_its_first_line() {
        let mut claims = Claims::new().unwrap();
        let mut claim = |number: usize, line| claims.claim(Path::new(&number.to_string()), line).unwrap();
        assert!((1..2000).all(|number| claim(number, number).is_none()));
        assert!((1..2000).all(|number| claim(number, 0) == Some(number as u64)));
    }
}
