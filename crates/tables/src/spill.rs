//! The temporary file for pages that do not fit in memory. It has no name, so the system removes it however the
//! process ends.

#![allow(
    clippy::disallowed_types,
    clippy::disallowed_methods,
    reason = "no program can name this file, or tell that it is there"
)]

use crate::page::Mixed;
use crate::{Page, Texts};
use bytemuck::Pod;
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) struct SpillFile {
    file: File,
    length: u64,
    /// The starts of the parts that are free again, by their size.
    free: HashMap<usize, Vec<u64>>,
}

/// A page in the file, which lasts as long as any of these.
pub(crate) struct Extent {
    file: Arc<Mutex<SpillFile>>,
    start: u64,
    length: usize,
}

/// Parts come in few sizes, so that a free one is soon used again.
fn rounded(length: usize) -> usize {
    length.next_multiple_of(length.next_power_of_two().div_ceil(16))
}

impl SpillFile {
    /// Where it is made.
    pub fn folder() -> std::path::PathBuf {
        std::env::temp_dir()
    }

    pub fn new() -> io::Result<Arc<Mutex<SpillFile>>> {
        Ok(Arc::new(Mutex::new(SpillFile { file: tempfile::tempfile()?, length: 0, free: HashMap::new() })))
    }
}

impl Extent {
    /// Writes a page, unless the file would grow beyond `most` bytes.
    pub fn write(file: &Arc<Mutex<SpillFile>>, page: &Page, most: u64) -> io::Result<Option<Extent>> {
        let (bytes, mut spill) = (encode(page), lock(file));
        let size = rounded(bytes.len());
        let start = spill.free.get_mut(&size).and_then(Vec::pop).unwrap_or(spill.length);
        if start + size as u64 > most {
            return Ok(None);
        }
        spill.file.seek(SeekFrom::Start(start))?;
        spill.file.write_all(&bytes)?;
        spill.length = spill.length.max(start + size as u64);
        Ok(Some(Extent { file: file.clone(), start, length: bytes.len() }))
    }

    pub fn read(&self) -> io::Result<Page> {
        let mut bytes = vec![0; self.length];
        let mut spill = lock(&self.file);
        spill.file.seek(SeekFrom::Start(self.start))?;
        spill.file.read_exact(&mut bytes)?;
        drop(spill);
        decode(&mut bytes.as_slice())
    }
}

impl Drop for Extent {
    fn drop(&mut self) {
        lock(&self.file).free.entry(rounded(self.length)).or_default().push(self.start);
    }
}

fn put<T: bytemuck::NoUninit>(out: &mut Vec<u8>, items: &[T]) {
    out.extend(items.len().to_ne_bytes());
    out.extend_from_slice(bytemuck::cast_slice(items));
}

fn take_count(input: &mut &[u8]) -> io::Result<usize> {
    let mut count = [0; size_of::<usize>()];
    input.read_exact(&mut count)?;
    Ok(usize::from_ne_bytes(count))
}

fn take<T: Pod>(input: &mut &[u8]) -> io::Result<Vec<T>> {
    let mut items = vec![T::zeroed(); take_count(input)?.min(input.len())];
    input.read_exact(bytemuck::cast_slice_mut(&mut items))?;
    Ok(items)
}

fn put_texts(out: &mut Vec<u8>, texts: &Texts) {
    put(out, texts.text.as_bytes());
    put(out, &texts.ends);
    out.extend(texts.count.to_ne_bytes());
}

fn take_texts(input: &mut &[u8]) -> io::Result<Texts> {
    let text = String::from_utf8(take(input)?).map_err(io::Error::other)?;
    let (ends, count) = (take(input)?, take_count(input)?);
    Ok(if ends.is_empty() { Texts::of_even(text, count) } else { Texts::cut_at(text, ends) })
}

const FLAGS: u8 = 0;
const INTEGERS: u8 = 1;
const FLOATS: u8 = 2;
const TEXTS: u8 = 3;
const LANES: u8 = 4;
const MIXED: u8 = 5;

/// The contents, and then a byte for the form.
fn encode(page: &Page) -> Vec<u8> {
    let mut out = Vec::with_capacity(page.footprint() + 64);
    let form = match page {
        Page::Flags(flags) => {
            put(&mut out, flags);
            FLAGS
        }
        Page::Integers(numbers) => {
            put(&mut out, numbers);
            INTEGERS
        }
        Page::Floats(numbers) => {
            put(&mut out, numbers);
            FLOATS
        }
        Page::Texts(texts) => {
            put_texts(&mut out, texts);
            TEXTS
        }
        Page::Lanes(lanes) => {
            put(&mut out, lanes);
            LANES
        }
        Page::Mixed(Mixed { kinds, words, texts }) => {
            put(&mut out, kinds);
            put(&mut out, words);
            put_texts(&mut out, texts);
            MIXED
        }
    };
    out.push(form);
    out
}

fn decode(input: &mut &[u8]) -> io::Result<Page> {
    Ok(match input.last() {
        Some(&FLAGS) => Page::Flags(take::<u8>(input)?.into_iter().map(|byte| byte != 0).collect()),
        Some(&INTEGERS) => Page::Integers(take(input)?),
        Some(&FLOATS) => Page::Floats(take(input)?),
        Some(&TEXTS) => Page::Texts(take_texts(input)?),
        Some(&LANES) => Page::Lanes(take(input)?),
        Some(&MIXED) => Page::Mixed(Mixed { kinds: take(input)?, words: take(input)?, texts: take_texts(input)? }),
        _ => return Err(io::ErrorKind::InvalidData.into()),
    })
}
