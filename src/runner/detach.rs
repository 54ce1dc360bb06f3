//! `--detach`: lets the caller go on once the input has ended and its text is on the panel.
//!
//! A fork would lose the command's threads, so the process that the caller has started, the
//! *foreground*, starts `lcd` again at once with the same arguments. That second process, the
//! *worker*, does all of the work, at first with the caller's stdin, stdout and stderr. The
//! foreground only passes signals on, and exits as the worker does. Or the worker lets go of the
//! caller first, and sends the foreground its exit status through a pipe.

use std::{
    convert::Infallible,
    env,
    fs::{self, File},
    io::{Read, Write},
    os::fd::{AsFd, AsRawFd, RawFd},
    os::unix::process::{CommandExt, ExitStatusExt},
    path::{self, Path, PathBuf},
    process::{self, Command},
};

use anyhow::{Context, Result};
use nix::{
    sys::prctl::set_pdeathsig,
    sys::signal::{Signal, kill},
    unistd::{self, Pid},
};

use crate::sys::{failure::Signalled, signals, wait};

/// The variable that gives the worker the descriptor of its end of the pipe.
const PIPE: &str = "LCD_DETACH_PIPE";

/// A worker that is still attached to the caller.
pub struct Worker {
    pipe: RawFd,
    /// The descriptors that it has inherited, apart from the standard three. One may hold a lock.
    inherited: Vec<RawFd>,
}

impl Worker {
    /// Returns only in the worker. Call this before any file is opened.
    pub fn start() -> Result<Self> {
        #[cfg(test)]
        if crate::sys::test_sandbox::has_scheduler() {
            return Ok(Self { pipe: 0, inherited: Vec::new() });
        }
        let Some(pipe) = env::var(PIPE).ok().and_then(|number| number.parse().ok()) else {
            match run_foreground().context("cannot start a process for --detach")? {}
        };
        // The foreground cannot pass SIGKILL on.
        set_pdeathsig(Signal::SIGTERM)?;
        let mut inherited = Vec::new();
        for entry in fs::read_dir("/proc/self/fd")? {
            inherited.extend(entry?.file_name().to_string_lossy().parse::<RawFd>());
        }
        // The listing had a descriptor of its own, which is closed by now.
        inherited.retain(|&descriptor| descriptor > 2 && path_of(descriptor).is_symlink());
        Ok(Self { pipe, inherited })
    }

    /// Gives up the caller's session, directory and descriptors, and then lets the foreground exit
    /// with `status`.
    pub(super) fn detach(self, status: u8) -> Result<()> {
        #[cfg(test)]
        if crate::sys::test_sandbox::has_scheduler() {
            crate::sys::test_sandbox::ask(crate::sys::test_sandbox::Request::Detach(status));
            return Ok(());
        }
        let mut pipe = File::options().write(true).open(path_of(self.pipe))?;
        let null = File::options().read(true).write(true).open("/dev/null")?;
        set_pdeathsig(None)?;
        unistd::setsid()?;
        env::set_current_dir("/")?;
        unistd::dup2_stdin(&null)?;
        unistd::dup2_stdout(&null)?;
        unistd::dup2_stderr(&null)?;
        for descriptor in self.inherited {
            // Linux frees the descriptor even if this reports an error.
            let _ = unistd::close(descriptor);
        }
        Ok(pipe.write_all(&[status])?)
    }
}

fn path_of(descriptor: RawFd) -> PathBuf {
    Path::new("/proc/self/fd").join(descriptor.to_string())
}

fn run_foreground() -> Result<Infallible> {
    signals::catch()?;
    // If SIGCHLD was inherited as ignored, the kernel would discard the worker's exit status.
    wait::wake_on(Signal::SIGCHLD as i32)?;
    let (reader, writer) = unistd::pipe()?;
    let mut arguments = env::args_os();
    let mut command = Command::new(env::current_exe()?);
    command.arg0(arguments.next().unwrap_or_default()).args(arguments);
    command.env(PIPE, writer.as_raw_fd().to_string());
    // This is the only path that may be relative and is used again after the start.
    if let Some(Ok(directory)) = env::var_os("LCD_STATE_DIR").map(path::absolute) {
        command.env("LCD_STATE_DIR", directory);
    }
    let mut worker = command.spawn()?;
    drop(writer);

    let (mut has_news, mut was_signalled) = (false, false);
    while !has_news {
        has_news = wait::until(None, &[reader.as_fd()])?;
        if let Err(Signalled(signal)) = signals::check() {
            kill(Pid::from_raw(worker.id() as i32), Signal::try_from(signal)?)?;
            was_signalled = true;
        }
    }
    let mut status = [0];
    if File::from(reader).read(&mut status)? == 1 && !was_signalled {
        process::exit(status[0].into());
    }
    let end = worker.wait()?;
    match end.signal() {
        Some(signal) => signals::reraise(signal),
        None => process::exit(end.code().unwrap_or(1)),
    }
}
