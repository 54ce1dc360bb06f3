//! Runs commands on one simulated 8x4 panel, and records what its display shows.
//!
//! Each command has a thread, and the real session, runner, lock and record. Only one thread runs
//! at a time, and the clock moves only while all of them wait.

use std::{
    cell::Cell,
    fs,
    path::Path,
    sync::mpsc::{self, Receiver, Sender},
    thread::{self, JoinHandle},
};

use clap::Parser;
use tempfile::TempDir;

use crate::{
    cli::Cli,
    config::Config,
    panel::displayed_rows,
    runner::{Inlet, animation::stage::at},
    sys::sandbox::{self, SANDBOX, Sandbox},
    sys::uptime::Uptime,
};

const CONFIG: &str = "[display]\nsize = 8x4\n[i2c]";

/// One run of `lcd`. Times are in milliseconds.
#[derive(Clone, Debug)]
pub struct Run {
    pub start: u64,
    /// The arguments, which spaces divide. `DIR` stands for a directory with two pages.
    pub line: String,
    /// What is written to its stdin, and how long after the start. An empty text ends the input.
    pub writes: Vec<(u64, Vec<u8>)>,
}

impl Run {
    pub fn new(start: u64, line: &str, writes: &[(u64, &str)]) -> Self {
        let writes = writes.iter().map(|&(time, text)| (time, text.into())).collect();
        Self { start, line: line.into(), writes }
    }
}

/// What came of some runs.
#[derive(Debug)]
pub struct Story {
    /// The rows of the display after each change, with its time.
    pub displays: Vec<(Uptime, Vec<String>)>,
    /// When each run ended, and whether it succeeded.
    pub ends: Vec<(Uptime, bool)>,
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

/// Plays `runs`. Each of `outages` is a kind, as in `--sim`, with the times of its start and end.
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
    };
    let mut processes: Vec<_> = runs
        .iter()
        .enumerate()
        .map(|(id, run)| Process::new(id, run, outages, directory))
        .collect();
    let mut now = at(0);
    while let Some(first) = (0..processes.len()).min_by_key(|&index| processes[index].next_turn()) {
        let mut process = processes.remove(first);
        now = now.max(process.next_turn());
        assert!(now < at(100_000), "{:?} does not end", runs[process.id]);
        sandbox::with(|sandbox| sandbox.now = now);
        let is_running = process.take_turn(now);
        let rows = displayed_rows(&config);
        if rows != story.last_display() {
            story.displays.push((now, rows));
            // This stands in for inotify, which wakes the others if the record was touched.
            for other in processes.iter_mut().filter(|other| at(runs[other.id].start) < now) {
                other.deadline = now;
            }
        }
        if is_running {
            processes.push(process);
        } else {
            story.ends[process.id] = (now, process.thread.join().unwrap());
        }
    }
    story
}

thread_local! {
    /// Where the command on this thread sends the inlet of its stdin.
    static STDIN: Cell<Option<Sender<Inlet>>> = const { Cell::new(None) };
}

struct Process {
    id: usize,
    thread: JoinHandle<bool>,
    deadline: Uptime,
    deadlines: Receiver<Uptime>,
    waker: Sender<Uptime>,
    inlets: Receiver<Inlet>,
    inlet: Option<Inlet>,
    /// The writes that are still to come, with the next one last.
    writes: Vec<(Uptime, Vec<u8>)>,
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

        let ((asker, deadlines), (waker, times)) = (mpsc::channel(), mpsc::channel());
        let (stdin, inlets) = mpsc::channel();
        let directory = directory.to_owned();
        let thread = thread::spawn(move || {
            let now = times.recv().unwrap();
            let scheduler = Some((asker, times));
            SANDBOX.set(Some(Sandbox { now, directory, scheduler, ..Sandbox::default() }));
            STDIN.set(Some(stdin));
            let Cli { command, mut globals } = Cli::try_parse_from(words).unwrap();
            globals.stdin = |inlet| {
                STDIN.take().unwrap().send(inlet).unwrap();
                Ok(())
            };
            let outcome = command.run(&globals);
            SANDBOX.set(None);
            outcome.is_ok()
        });
        let writes =
            run.writes.iter().rev().map(|(time, text)| (at(run.start + time), text.clone()));
        let (deadline, writes) = (at(run.start), writes.collect());
        Self { id, thread, deadline, deadlines, waker, inlets, inlet: None, writes }
    }

    fn next_turn(&self) -> Uptime {
        let write = self.writes.last().filter(|_| self.inlet.is_some());
        write.map_or(self.deadline, |(time, _)| self.deadline.min(*time))
    }

    /// Lets the command run until it waits again. Returns false if it has ended.
    fn take_turn(&mut self, now: Uptime) -> bool {
        if let Some(inlet) = &mut self.inlet {
            if let Some((_, text)) = self.writes.last().filter(|(time, _)| *time <= now) {
                inlet(Ok(text));
                self.writes.pop();
            }
        }
        self.waker.send(now).unwrap();
        let Ok(deadline) = self.deadlines.recv() else { return false };
        self.deadline = deadline;
        self.inlet = self.inlet.take().or(self.inlets.try_recv().ok());
        true
    }
}
