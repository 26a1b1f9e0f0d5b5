//! Each step of writing, on real folders. `.ci/checks/test_faults.py` adds kills and full disks.

mod committing;
mod comparing;
#[cfg(unix)]
mod links;
mod locking;
mod site;
