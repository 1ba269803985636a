//! The one place where input is unpacked and decoded.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use tempfile::NamedTempFile;

use crate::error::{Error, Result, invalid};

const GZIP_MAGIC: [u8; 3] = [0x1f, 0x8b, 0x08];
/// Old Windows tools end a text with Ctrl-Z.
const END_OF_TEXT: char = '\x1a';

/// Reads a text file as editors save it: UTF-8 or UTF-16 with or without a byte-order mark, else
/// Windows-1252; gzipped or not. Every line of the result ends in a line feed alone.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path)?;
    if marked_encoding(&bytes).is_none() && str::from_utf8(&bytes).is_err() && is_text(&bytes) {
        let path = path.display();
        log::warn!("{path} is not UTF-8, and is read as Western European. Save it as UTF-8");
    }
    Ok(decode(bytes))
}

/// Reads a whole file, unpacking it if it is gzipped.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let bytes = std::fs::read(path).map_err(Error::reading(path))?;
    if !bytes.starts_with(&GZIP_MAGIC) {
        return Ok(bytes);
    }
    let mut unpacked = Vec::new();
    match flate2::bufread::MultiGzDecoder::new(&bytes[..]).read_to_end(&mut unpacked) {
        Ok(_) => Ok(unpacked),
        Err(cause) if cause.kind() == ErrorKind::OutOfMemory => Err(Error::reading(path)(cause)),
        Err(cause) => Err(invalid!(
            "the gzip data are truncated or damaged ({cause}); copy the file again"
        )
        .in_file(path)),
    }
}

/// Gives a library that opens files itself the name of the file, or of an unpacked copy.
pub(crate) fn with_unpacked<T>(path: &Path, read: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
    let mut start = Vec::new();
    File::open(path)
        .and_then(|file| file.take(GZIP_MAGIC.len() as u64).read_to_end(&mut start))
        .map_err(Error::reading(path))?;
    if start != GZIP_MAGIC {
        return read(path);
    }
    let copy = NamedTempFile::new().map_err(Error::writing(&std::env::temp_dir()))?;
    std::fs::write(&copy, read_bytes(path)?).map_err(Error::writing(copy.path()))?;
    read(copy.path())
}

pub(crate) fn decode(bytes: Vec<u8>) -> String {
    let mut text = match marked_encoding(&bytes) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes)
            .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text.truncate(text.trim_end_matches(END_OF_TEXT).len());
    text
}

/// Tells text from binary numbers, whose small integers hold control characters.
pub(crate) fn is_text(bytes: &[u8]) -> bool {
    marked_encoding(bytes).is_some() || bytes.iter().take(64).all(|&byte| is_printable(byte))
}

fn is_printable(byte: u8) -> bool {
    byte >= b' ' || byte.is_ascii_whitespace() || byte == END_OF_TEXT as u8
}

/// The encoding that a byte-order mark declares, or that every other byte being zero betrays.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding);
    }
    let (pairs, _) = bytes.get(..16)?.as_chunks::<2>();
    let low_byte_is = |at: usize| pairs.iter().all(|p| is_printable(p[at]) && p[1 - at] == 0);
    (0..2)
        .find(|&at| low_byte_is(at))
        .map(|at| [UTF_16LE, UTF_16BE][at])
}
