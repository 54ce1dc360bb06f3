//! The input of `watch`: it lists the sources, runs those that are due, and reads the keys.

use std::{
    ffi::{OsStr, OsString},
    fs::{self, File},
    io,
    os::{fd::BorrowedFd, unix::fs::PermissionsExt},
    path::{Path, PathBuf},
    process::Command,
    time::Duration,
};

use anyhow::Result;
use nix::{
    sys::{
        prctl,
        wait::{WaitPidFlag, waitpid},
    },
    unistd::Pid,
};
use signal_hook::consts::SIGCHLD;

use super::{
    Event, Key, Watch,
    process::{self, OUTPUT_LIMIT, Process},
};
use crate::{
    animation::{Animation, Entry, Queue},
    console,
    failure::refuse,
    files,
    runner::{Feed, Input},
    uptime::{Uptime, earliest},
    wait,
};

/// The endings of backups, and of what package managers leave beside a changed file.
const LEFTOVERS: [&str; 9] =
    ["~", "#", ".bak", ".old", ".orig", ".swp", ".tmp", ".rpmnew", ".rpmsave"];

/// Where pages come from.
pub enum Location {
    /// For `sh -c`.
    Command(OsString),
    Directory(PathBuf),
}

/// The runs that are under way. Dropping it ends everything that it has started.
pub struct Sources {
    location: Location,
    environment: Vec<(&'static str, OsString)>,
    time_limit: Duration,
    keys: Option<Feed<Queue>>,
    running: Vec<(OsString, Process)>,
    /// The children that we had before we started any, as after a shell's `exec`.
    inherited: Vec<Pid>,
    is_unlistable: bool,
    served_at: Uptime,
}

impl Sources {
    pub fn new(
        location: Location,
        environment: Vec<(&'static str, OsString)>,
        time_limit: Duration,
        keys: Option<Feed<Queue>>,
    ) -> Result<Self> {
        if let Location::Directory(directory) = &location {
            if let Err(error) = fs::read_dir(directory) {
                refuse!(
                    "cannot read {}: {error}; give --dir a directory of pages",
                    directory.display()
                );
            }
        }
        wait::wake_on(SIGCHLD)?;
        // What a source leaves behind becomes our child, so that it can be reaped and ended.
        let _ = prctl::set_child_subreaper(true);
        Ok(Self {
            location,
            environment,
            time_limit,
            keys,
            running: Vec::new(),
            inherited: process::children(),
            is_unlistable: false,
            served_at: Uptime::BOOT,
        })
    }

    fn list(&mut self) -> Vec<OsString> {
        let directory = match &self.location {
            Location::Command(command) => return vec![command.clone()],
            Location::Directory(directory) => directory,
        };
        let outcome = list_pages(directory);
        if let (Err(error), false) = (&outcome, self.is_unlistable) {
            console::tell(format_args!("cannot read {}: {error}", directory.display()));
        }
        self.is_unlistable = outcome.is_err();
        outcome.unwrap_or_default()
    }

    /// Starts a program, or returns the text of a file.
    fn start(&mut self, name: &OsStr, now: Uptime) -> io::Result<Option<Vec<u8>>> {
        // A file that left the directory and came back may still be running.
        if self.running.iter().any(|(running, _)| running == name) {
            return Ok(None);
        }
        let mut command = match &self.location {
            Location::Command(line) => {
                let mut shell = Command::new("/bin/sh");
                shell.arg("-c").arg(line);
                shell
            }
            Location::Directory(directory) => {
                let path = directory.join(name);
                match path.metadata() {
                    Ok(file) if file.is_file() && file.permissions().mode() & 0o111 != 0 => {
                        Command::new(path)
                    }
                    Ok(file) if file.is_file() => {
                        return files::read_start(File::open(path)?, OUTPUT_LIMIT as u64).map(Some);
                    }
                    // It has gone since the round began, and with it its page.
                    _ => return Ok(Some(Vec::new())),
                }
            }
        };
        command.envs(self.environment.clone());
        self.running.push((name.into(), Process::start(&mut command, self.time_limit, now)?));
        Ok(None)
    }

    fn reap(&mut self, watch: &mut Watch, now: Uptime) {
        while let Ok(status) = waitpid(None, Some(WaitPidFlag::WNOHANG)) {
            let Some(id) = status.pid() else { return };
            if let Some(index) = self.running.iter().position(|(_, process)| process.id == id) {
                let (name, process) = self.running.swap_remove(index);
                watch.on_event(Event::Finished(name, process.outcome(status, now)), now);
            }
        }
    }

    fn read_keys(&mut self, watch: &mut Watch, now: Uptime) -> Result<()> {
        let Some(keys) = &mut self.keys else { return Ok(()) };
        let Some(arrival) = keys.take(now)? else { return Ok(()) };
        for entry in arrival.batch.entries {
            if let Entry::Line(line) = entry {
                watch.on_event(Event::Pressed(Key::of_line(&line)), now);
            }
        }
        Ok(())
    }
}

impl Input<Watch> for Sources {
    fn serve(&mut self, watch: &mut Watch, now: Uptime) -> Result<()> {
        self.served_at = now;
        if watch.wants_event() {
            self.read_keys(watch, now)?;
        }
        for (_, process) in &mut self.running {
            process.attend(now);
        }
        self.reap(watch, now);
        if watch.wants_listing() {
            watch.on_event(Event::Listed(self.list()), now);
        }
        for name in watch.take_starts(now) {
            let outcome = match self.start(&name, now) {
                Ok(None) => continue,
                Ok(Some(text)) => Ok(text),
                Err(error) => Err(error.to_string()),
            };
            watch.on_event(Event::Finished(name, outcome), now);
        }
        for message in watch.take_messages() {
            console::tell(message);
        }
        Ok(())
    }

    fn next_deadline(&self, watch: &Watch) -> Option<Uptime> {
        let mut deadlines = vec![watch.next_start()];
        if watch.wants_event() {
            deadlines.extend(self.keys.as_ref().map(Feed::ready_at));
        }
        for (_, process) in &self.running {
            deadlines.extend(process.deadlines(self.served_at));
        }
        earliest(deadlines)
    }

    fn files(&self) -> Vec<BorrowedFd<'_>> {
        self.running.iter().flat_map(|(_, process)| process.files()).collect()
    }
}

impl Drop for Sources {
    fn drop(&mut self) {
        self.running.clear();
        process::end_children(&self.inherited);
    }
}

fn list_pages(directory: &Path) -> io::Result<Vec<OsString>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(directory)? {
        let entry = entry?;
        if !is_skipped(&entry.file_name().to_string_lossy()) && entry.path().is_file() {
            names.push(entry.file_name());
        }
    }
    names.sort();
    Ok(names)
}

fn is_skipped(name: &str) -> bool {
    name.starts_with('.')
        || name.contains(".dpkg-")
        || name.contains(".ucf-")
        || LEFTOVERS.iter().any(|ending| name.ends_with(ending))
}
