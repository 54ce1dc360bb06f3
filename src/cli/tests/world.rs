//! Runs commands on one simulated 8x4 panel, and records what its display shows.
//!
//! Each command has a thread, and the real session, runner, lock and record. Only one thread runs
//! at a time, and the clock moves only while all of them wait.

use std::{
    fs::{self, File},
    mem,
    path::Path,
    sync::mpsc::{self, Receiver, Sender},
    thread::{self, JoinHandle},
};

use clap::Parser;
use nix::fcntl::{Flock, FlockArg};
use signal_hook::consts::SIGTERM;
use tempfile::TempDir;

use crate::{
    cli::Cli,
    config::Config,
    panel::displayed_rows,
    runner::animation::test_stage::at,
    sys::test_sandbox::{self, Request, SANDBOX, Sandbox, Turn},
    sys::{stdin::OnRead, uptime::Uptime},
};

const CONFIG: &str = "[display]\nsize = 8x4\n[i2c]";
/// The kind of outage in which a program that is not among the runs holds the panel's lock.
pub const LOCKED: &str = "locked";

/// One run of `lcd`. Times are in milliseconds.
#[derive(Clone, Debug)]
pub struct Run {
    pub start: u64,
    /// The arguments, which spaces divide. `DIR` stands for a directory with two pages.
    pub line: String,
    /// What is written to its stdin, and how long after the start. An empty text ends the input.
    pub writes: Vec<(u64, Vec<u8>)>,
    /// How long after the start it is sent SIGTERM, once for each entry.
    pub signals: Vec<u64>,
}

impl Run {
    pub fn new(start: u64, line: &str, writes: &[(u64, &str)]) -> Self {
        let writes = writes.iter().map(|&(time, text)| (time, text.into())).collect();
        Self { start, line: line.into(), writes, signals: Vec::new() }
    }
}

/// What came of some runs.
#[derive(Debug)]
pub struct Story {
    /// The rows of the display after each change, with its time.
    pub displays: Vec<(Uptime, Vec<String>)>,
    /// When each run ended, and whether it succeeded.
    pub ends: Vec<(Uptime, bool)>,
    /// The same for its caller, whom `--detach` lets go on earlier.
    pub returns: Vec<Option<(Uptime, bool)>>,
    /// Whether each run has stopped reading before the end of its input, which would kill its job.
    pub has_broken_pipe: Vec<bool>,
    /// The lines that the runs wrote to stderr before they returned.
    pub log: Vec<String>,
}

impl Story {
    pub fn last_display(&self) -> &[String] {
        &self.displays[self.displays.len() - 1].1
    }

    /// Returns each text that the row at `index` has shown, with the time when it came.
    pub fn row(&self, index: usize) -> Vec<(Uptime, &str)> {
        let mut texts: Vec<_> =
            self.displays.iter().map(|(time, rows)| (*time, rows[index].trim_end())).collect();
        texts.dedup_by_key(|(_, text)| *text);
        texts
    }

    /// Returns the changes of the row at `index` and the end of the first run, as in
    /// `0:ab, 100:bc, 400:done`.
    pub fn told(&self, index: usize) -> String {
        let (end, is_ok) = self.ends[0];
        let mut events = self.row(index).split_off(1);
        events.push((end, if is_ok { "done" } else { "failed" }));
        events.sort_by_key(|&(time, _)| time);
        let tell =
            |(time, text): (Uptime, &str)| format!("{}:{text}", time.since(at(0)).as_millis());
        events.into_iter().map(tell).collect::<Vec<_>>().join(", ")
    }
}

/// Plays `runs`. Each of `outages` is a kind, with the times of its start and end. The kinds are
/// those of `--sim`, and [`LOCKED`].
pub fn play(runs: &[Run], outages: &[(&str, u64, u64)]) -> Story {
    let directory = TempDir::new().unwrap();
    let directory = directory.path();
    fs::write(directory.join("lcd.toml"), CONFIG).unwrap();
    fs::create_dir(directory.join("pages")).unwrap();
    for page in ["page A", "page B"] {
        fs::write(directory.join("pages").join(page), page).unwrap();
    }
    SANDBOX.set(Some(Sandbox { directory: directory.into(), ..Sandbox::default() }));
    let config = Config::of_text(CONFIG).unwrap();

    let mut story = Story {
        displays: vec![(at(0), displayed_rows(&config))],
        ends: vec![(at(0), false); runs.len()],
        returns: vec![None; runs.len()],
        has_broken_pipe: vec![false; runs.len()],
        log: Vec::new(),
    };
    let (holds, outages): (Vec<_>, Vec<_>) = outages.iter().partition(|(kind, ..)| *kind == LOCKED);
    let mut processes: Vec<_> = runs
        .iter()
        .enumerate()
        .map(|(id, run)| Process::new(id, run, &outages, directory))
        .collect();
    let mut now = at(0);
    while let Some(first) = (0..processes.len()).min_by_key(|&index| processes[index].next_turn()) {
        let mut process = processes.remove(first);
        now = now.max(process.next_turn());
        assert!(now < at(100_000), "{:?} does not end", runs[process.id]);
        test_sandbox::with(|sandbox| sandbox.now = now);
        let hold = holds.iter().find(|&&(_, from, until)| (at(from)..at(until)).contains(&now));
        let lock = hold.map(|_| take_lock(directory));
        let is_running = process.take_turn(now, hold.map(|hold| at(hold.2)), &mut story);
        drop(lock);

        let rows = displayed_rows(&config);
        if rows != story.last_display() {
            story.displays.push((now, rows));
            // This stands in for inotify, which wakes the others if the record was touched.
            for other in processes.iter_mut().filter(|other| at(runs[other.id].start) < now) {
                other.deadline = now;
            }
        }
        if !is_running {
            story.has_broken_pipe[process.id] = !process.writes.is_empty();
            story.ends[process.id] = (now, process.thread.join().unwrap());
            story.returns[process.id].get_or_insert(story.ends[process.id]);
        } else if process.in_line.is_empty() {
            processes.push(process);
        } else {
            // `flock` does not serve its waiters in order, so the last to come goes first.
            processes.insert(0, process);
        }
    }
    story
}

/// Locks the file of the simulated hardware, which stands for the device node.
fn take_lock(directory: &Path) -> Flock<File> {
    let mut paths = directory.read_dir().unwrap().map(|file| file.unwrap().path());
    let node = paths.find(|path| path.to_str().unwrap().ends_with("-panel")).unwrap();
    Flock::lock(File::open(node).unwrap(), FlockArg::LockExclusive).unwrap()
}

struct Process {
    id: usize,
    thread: JoinHandle<bool>,
    deadline: Uptime,
    requests: Receiver<Request>,
    turns: Sender<Turn>,
    readers: Vec<OnRead>,
    /// The threads that wait for the lock. They are run once it is free.
    in_line: Vec<Box<dyn FnOnce() + Send>>,
    /// The writes that are still to come, with the next one last.
    writes: Vec<(Uptime, Vec<u8>)>,
    signals: Vec<Uptime>,
}

impl Process {
    fn new(id: usize, run: &Run, outages: &[(&str, u64, u64)], directory: &Path) -> Self {
        let mut sim = "--sim=on".to_string();
        for (kind, from, until) in outages {
            let [from, until] = [from, until].map(|time| time.saturating_sub(run.start));
            sim += &format!(",outage={kind}:{from}ms:{until}ms");
        }
        let line =
            format!("lcd {sim} --config HERE/lcd.toml {}", run.line.replace("DIR", "HERE/pages"));
        let here = directory.to_str().unwrap();
        let words: Vec<_> = line.split(' ').map(|word| word.replace("HERE", here)).collect();

        let ((asker, requests), (turns, own_turns)) = (mpsc::channel(), mpsc::channel::<Turn>());
        let directory = directory.to_owned();
        let thread = thread::spawn(move || {
            let Turn { now, signal } = own_turns.recv().unwrap();
            let scheduler = Some((asker, own_turns));
            SANDBOX.set(Some(Sandbox { now, directory, id: id as i32, signal, scheduler }));
            let Cli { command, globals } = Cli::try_parse_from(words).unwrap();
            let outcome = command.run(&globals);
            SANDBOX.set(None);
            outcome.is_ok()
        });
        let writes =
            run.writes.iter().rev().map(|(time, text)| (at(run.start + time), text.clone()));
        Self {
            id,
            thread,
            deadline: at(run.start),
            requests,
            turns,
            readers: Vec::new(),
            in_line: Vec::new(),
            writes: writes.collect(),
            signals: run.signals.iter().map(|time| at(run.start + time)).collect(),
        }
    }

    fn next_turn(&self) -> Uptime {
        let mut times = vec![self.deadline];
        times.extend(&self.signals);
        if !self.readers.is_empty() {
            times.extend(self.writes.last().map(|(time, _)| *time));
        }
        times.into_iter().min().unwrap()
    }

    /// Lets the command run until it waits again, and returns false if it has ended. `free_at` is
    /// given while another program holds the lock.
    fn take_turn(&mut self, now: Uptime, free_at: Option<Uptime>, story: &mut Story) -> bool {
        if !self.readers.is_empty() && self.writes.last().is_some_and(|(time, _)| *time <= now) {
            let (_, text) = self.writes.pop().unwrap();
            self.readers.retain_mut(|on_read| on_read(Ok(&text)));
        }
        if free_at.is_none() {
            mem::take(&mut self.in_line).into_iter().for_each(|thread| thread());
        }
        let signal = self.signals.iter().any(|&time| time <= now).then_some(SIGTERM);
        self.signals.retain(|&time| time > now);
        self.turns.send(Turn { now, signal }).unwrap();
        for request in &self.requests {
            match request {
                Request::ReadStdin(on_read) => {
                    self.readers.push(on_read);
                    // A pipe gives its end to every reader, however late that comes.
                    if self.writes.is_empty() {
                        self.writes.push((now, Vec::new()));
                    }
                }
                Request::Spawn(thread) => self.in_line.push(thread),
                Request::Report(line) if story.returns[self.id].is_none() => story.log.push(line),
                Request::Report(_) => {}
                Request::Detach(status) => story.returns[self.id] = Some((now, status == 0)),
                Request::Sleep(deadline) => {
                    self.deadline = free_at.map_or(deadline, |free_at| free_at.min(deadline));
                    return true;
                }
            }
        }
        false
    }
}
