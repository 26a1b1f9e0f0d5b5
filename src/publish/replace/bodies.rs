//! Holds each body from when it is rendered until the generator's feeds are edited.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::letters::text_length;
use crate::diagnostic::Diagnostic;

/// Bodies beyond this wait on the disk. It holds those of about 500 usual posts.
const MEMORY_BYTES: usize = 4 << 20;

/// What is known of a post's body without reading it.
#[derive(Clone)]
pub(super) struct Held {
    /// As [`text_length`] counts.
    pub text_length: usize,
    /// Its summary as HTML, if part of the post's text is not for subscribers.
    pub open_summary: Option<String>,
    place: Place,
}

#[derive(Clone)]
enum Place {
    Memory(usize),
    Disk { start: u64, length: usize },
}

#[derive(Default)]
pub(super) struct Bodies(Mutex<Store>);

#[derive(Default)]
struct Store {
    /// By the post's file.
    held: HashMap<String, Held>,
    memory: Vec<String>,
    bytes: usize,
    file: Option<File>,
}

impl Bodies {
    pub(super) fn put(
        &self,
        post: &str,
        body: &str,
        open_summary: Option<String>,
    ) -> Result<(), Diagnostic> {
        let (text_length, mut store) = (text_length(body), self.store());
        store.bytes += body.len();
        if store.bytes > MEMORY_BYTES && store.file.is_none() {
            // It has no name, so not even a kill leaves it behind. Without it, memory has to do.
            store.file = tempfile::tempfile().ok();
        }
        let place = match &store.file {
            Some(file) => append(file, body).map_err(failure)?,
            None => {
                store.memory.push(body.to_owned());
                Place::Memory(store.memory.len() - 1)
            }
        };
        let held = Held {
            text_length,
            open_summary,
            place,
        };
        store.held.insert(post.to_owned(), held);
        Ok(())
    }

    pub(super) fn get(&self, post: &str) -> Option<Held> {
        self.store().held.get(post).cloned()
    }

    pub(super) fn read(&self, held: &Held) -> Result<String, Diagnostic> {
        let store = self.store();
        let (mut file, start, length) = match (&held.place, &store.file) {
            (Place::Disk { start, length }, Some(file)) => (file, *start, *length),
            (Place::Memory(index), _) => return Ok(store.memory[*index].clone()),
            (Place::Disk { .. }, None) => return Err(failure(io::ErrorKind::NotFound.into())),
        };
        let mut bytes = vec![0; length];
        file.seek(SeekFrom::Start(start)).map_err(failure)?;
        file.read_exact(&mut bytes).map_err(failure)?;
        drop(store);
        String::from_utf8(bytes).map_err(|cause| failure(io::Error::other(cause)))
    }

    fn store(&self) -> MutexGuard<'_, Store> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn append(mut file: &File, body: &str) -> io::Result<Place> {
    let start = file.seek(SeekFrom::End(0))?;
    file.write_all(body.as_bytes())?;
    let length = body.len();
    Ok(Place::Disk { start, length })
}

fn failure(cause: io::Error) -> Diagnostic {
    let folder = std::env::temp_dir();
    Diagnostic::io("hold the posts' bodies here", folder.display(), &cause)
}
