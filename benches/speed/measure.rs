//! Times whole processes and takes their peak memory.

use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

#[derive(Clone, Copy)]
pub struct Run {
    pub seconds: f64,
    pub mebibytes: f64,
}

/// Measures from a fresh copy of this program, since a child's peak memory starts at its parent's.
pub fn run(folder: &Path, program: impl AsRef<Path>, arguments: &[&str]) -> io::Result<Run> {
    let mut command = Command::new(std::env::current_exe()?);
    let output = command
        .current_dir(folder)
        .arg("--measure")
        .arg(program.as_ref())
        .args(arguments)
        .output()?;
    let said = String::from_utf8_lossy(&output.stdout);
    match said
        .split_whitespace()
        .filter_map(|number| number.parse().ok())
        .collect::<Vec<_>>()[..]
    {
        [seconds, mebibytes] => Ok(Run { seconds, mebibytes }),
        _ => Err(io::Error::other(String::from_utf8_lossy(&output.stderr))),
    }
}

/// Prints the seconds and the mebibytes that a command takes.
pub fn print(program: &str, arguments: &[String]) -> io::Result<()> {
    let mut command = Command::new(program);
    command
        .args(arguments)
        .env_remove("CI")
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let start = Instant::now();
    let used = command.spawn()?.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    if !used.status.success() {
        return Err(io::Error::other(format!(
            "{command:?} ended with {}",
            used.status
        )));
    }
    println!(
        "{seconds} {}",
        used.rusage.maxrss as f64 / f64::from(1 << 20)
    );
    Ok(())
}

#[derive(Default)]
pub struct Series(pub Vec<Run>);

impl Series {
    fn median(&self, of: fn(&Run) -> f64) -> f64 {
        let mut values: Vec<f64> = self.0.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    }

    pub fn seconds(&self) -> f64 {
        self.median(|run| run.seconds)
    }

    pub fn mebibytes(&self) -> f64 {
        self.median(|run| run.mebibytes)
    }
}
