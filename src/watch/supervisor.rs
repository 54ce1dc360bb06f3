//! The I/O side of `watch`: it lists the sources, runs those that are due, and reads the keys.

use std::{
    ffi::{OsStr, OsString},
    iter,
    os::fd::BorrowedFd,
    path::PathBuf,
    process::Command,
    thread,
    time::Duration,
};

use anyhow::{Result, ensure};
use signal_hook::consts::SIGCHLD;

use super::{
    ConfigFile, Watch, directory,
    jobs::{Jobs, Offspring},
    problem::{Outcome, Problem},
    process::Process,
    rotation::Key,
    source::{Listing, Version},
    state_machine::Event,
    time_limit::GRACE,
    time_of_day::LocalClock,
};
use crate::{
    panel::PageSocket,
    runner::animation::{Animation, Entry, InputState, Queue},
    runner::{Feed, Input, Progress},
    sys::{
        console,
        rate_limit::HealthLog,
        uptime::{Uptime, earliest},
        wait,
    },
};

/// The maximum number of finished runs whose pipes we keep open because a job may still write to
/// them.
const MOST_LINGERING: usize = 64;

/// The most messages from pages that are read in one pass, so that a flood cannot stall the loop.
const MOST_MESSAGES: usize = 8;

/// How long [`Supervisor::stop_runs`] waits, and how often it checks. A job that has left its
/// process group is signalled only once its run has ended, so it needs a [`GRACE`] of its own.
const LONGEST_STOP: Duration = GRACE.saturating_mul(3);
const STOP_POLL: Duration = Duration::from_millis(2);

/// Where the sources are.
pub enum Location {
    /// One command line for `sh -c`.
    Command(OsString),
    Directory(PathBuf),
}

/// Starts and supervises the runs that [`Watch`] asks for. Dropping it ends every process that it
/// has started.
pub struct Supervisor<'a> {
    location: Location,
    time_limit: Duration,
    /// The environment variables that are set for every run.
    pub environment: Vec<(&'static str, OsString)>,
    /// The names of the config's knobs.
    pub knobs: Vec<String>,
    /// What to add to the log when a run first fails.
    pub advice: Option<&'static str>,
    pub config_file: ConfigFile<'a>,
    keys: Option<Feed<Queue>>,
    clock: LocalClock,
    /// Each process with the name of its source, oldest first.
    processes: Vec<(OsString, Process)>,
    /// `None` if the socket could not be opened, which costs only a line in the log.
    socket: Option<PageSocket>,
    jobs: Jobs,
    directory_log: HealthLog,
}

impl<'a> Supervisor<'a> {
    pub fn new(
        location: Location,
        time_limit: Duration,
        config_file: ConfigFile<'a>,
        keys: Option<Feed<Queue>>,
    ) -> Result<Self> {
        wait::wake_on(SIGCHLD)?;
        Ok(Self {
            location,
            time_limit,
            environment: Vec::new(),
            knobs: Vec::new(),
            advice: None,
            config_file,
            keys,
            clock: LocalClock::default(),
            processes: Vec::new(),
            socket: PageSocket::open().ok(),
            jobs: Jobs::new(),
            directory_log: HealthLog::default(),
        })
    }

    /// Whether keys are being read from stdin, and stdin has not ended yet.
    pub fn has_keys(&self) -> bool {
        self.keys.is_some()
    }

    /// Ends every run and every job, and waits for them. Their outcomes are not reported. The wait
    /// is limited, because a process may not die if it belongs to another user or is stuck in the
    /// kernel.
    pub fn stop_runs(&mut self) {
        let give_up_at = Uptime::now() + LONGEST_STOP;
        loop {
            let now = Uptime::now();
            self.jobs.cut(now);
            for (_, process) in &mut self.processes {
                process.is_awaited = false;
                process.limit.cut(now);
            }
            self.collect(now);
            let is_running = self.processes.iter().any(|(_, process)| process.is_alive());
            if (!is_running && self.jobs.is_empty()) || now >= give_up_at {
                return;
            }
            thread::sleep(STOP_POLL);
        }
    }

    fn version(&self, name: &OsStr) -> Version {
        match &self.location {
            Location::Command(_) => Version::default(),
            Location::Directory(directory) => directory::version(&directory.join(name)),
        }
    }

    fn list(&mut self) -> Vec<Listing> {
        let directory = match &self.location {
            Location::Command(line) => {
                return vec![Listing { name: line.clone(), ..Listing::default() }];
            }
            Location::Directory(directory) => directory,
        };
        let outcome = directory::list(directory);
        let name = directory.display();
        let failure = outcome.as_ref().err().map(|error| format!("cannot read {name}: {error}"));
        self.directory_log.note(failure, format_args!("{name} can be read again"));
        outcome.unwrap_or_default()
    }

    /// Starts a run. Returns its outcome if that is known at once, as for a text file. `None` means
    /// that [`Self::collect`] will report the outcome later.
    fn start(&mut self, name: &OsStr, now: Uptime) -> Option<Outcome> {
        let mut earlier = self.processes.iter().filter(|(other, _)| other == name);
        if let Some((_, process)) = earlier.find(|(_, process)| !process.is_over()) {
            // An earlier run of this source is still alive, so do not start another, or they would
            // pile up. If its outcome is still awaited, the file left the directory and came back
            // during the run, and that outcome will do. Otherwise the run timed out and could not
            // be killed, so report another timeout.
            return (!process.is_awaited).then_some(Err(Problem::TimedOut(self.time_limit)));
        }

        let mut command = match &self.location {
            Location::Command(line) => {
                let mut shell = Command::new("/bin/sh");
                shell.arg("-c").arg(line);
                shell
            }
            Location::Directory(directory) => {
                let path = directory.join(name);
                if let Some(outcome) = directory::read_unless_executable(&path) {
                    return Some(outcome);
                }
                Command::new(path)
            }
        };
        command.envs(self.environment.clone());
        command.envs(self.socket.as_ref().map(|socket| socket.variable(name)));
        if let Some(path) = self.config_file.substitute() {
            command.env("LCD_CONFIG", path);
        }
        match Process::start(&mut command, self.time_limit, now) {
            Ok(process) => self.processes.push((name.into(), process)),
            Err(error) => {
                return Some(Err(directory::explain_start(command.get_program().as_ref(), &error)));
            }
        }
        None
    }

    /// Returns the outcome of each run that has ended. Also reaps the jobs that have ended, and
    /// signals whatever is past its time limit.
    fn collect(&mut self, now: Uptime) -> Vec<Event> {
        let mut events = Vec::new();
        let mut running = Vec::new();
        let mut ended = Vec::new();
        for (name, process) in &mut self.processes {
            let was_alive = process.is_alive();
            if let Some(mut outcome) = process.poll(now) {
                if let Location::Directory(directory) = &self.location {
                    outcome = outcome.map_err(|problem| {
                        directory::explain_failure(&directory.join(&name), problem)
                    });
                }
                events.push(Event::Finished(name.clone(), outcome, now));
            }
            let program = Offspring { id: process.id, group: process.id, limit: process.limit };
            if process.is_alive() {
                running.push(program);
            } else if was_alive {
                ended.push(program);
            }
        }
        self.jobs.tend(&running, ended, now);

        self.processes.retain(|(_, process)| !process.is_spent(now));
        if self.processes.len() > running.len() + MOST_LINGERING {
            if let Some(oldest) = self.processes.iter().position(|(_, process)| process.is_over()) {
                self.processes.remove(oldest);
            }
        }
        events
    }

    fn read_keys(&mut self, watch: &mut Watch) -> Result<()> {
        let Some(keys) = &mut self.keys else { return Ok(()) };
        let Some(arrival) = keys.take()? else { return Ok(()) };
        for entry in arrival.batch.entries {
            if let Entry::Line(line) = entry {
                watch.on_event(Event::Pressed(Key::of_line(&line, &self.knobs)));
            }
        }
        if keys.state() == InputState::Ended {
            self.keys = None;
            watch.on_event(Event::KeysEnded);
        }
        Ok(())
    }
}

impl Input<Watch> for Supervisor<'_> {
    fn serve(&mut self, watch: &mut Watch, progress: &mut Progress) -> Result<()> {
        let now = Uptime::now();
        self.config_file.check(now);
        ensure!(self.config_file.next_session.is_none(), "the config has changed");
        let clock = progress.clock;
        let waiting_lines = clock.is_stopped().then(|| watch.rotation.visible_lines());
        if watch.wants_event() {
            self.read_keys(watch)?;
        }

        let moment = self.clock.read();
        let mut advice = None;
        for event in self.collect(moment.now) {
            if matches!(
                &event,
                Event::Finished(_, Err(Problem::Ended { .. } | Problem::OnlyErrors(_)), _)
            ) {
                advice = self.advice.take();
            }
            watch.on_event(event);
        }
        let drawers = iter::from_fn(|| self.socket.as_ref()?.receive());
        for name in drawers.take(MOST_MESSAGES) {
            watch.on_event(Event::DrewOnThePanel(name));
        }
        if watch.wants_listing() {
            watch.on_event(Event::Listed(self.list(), clock.time(moment.now)));
        }
        watch.advance(moment, clock);
        while let Some(name) = watch.due_source() {
            watch.on_event(Event::Started(name.clone(), self.version(&name)));
            if let Some(outcome) = self.start(&name, moment.now) {
                watch.on_event(Event::Finished(name, outcome, moment.now));
            }
        }
        if waiting_lines.is_some_and(|lines| lines != watch.rotation.visible_lines()) {
            progress.undelivered_since = Some(now);
        }
        for message in watch.take_messages().into_iter().chain(advice.map(String::from)) {
            console::report(message);
        }
        Ok(())
    }

    fn state(&self) -> InputState {
        InputState::Open
    }

    fn next_deadline(&self, watch: &Watch, _: &Progress) -> Option<Uptime> {
        let mut deadlines = vec![
            watch.next_work(),
            self.jobs.next_deadline(),
            Some(self.config_file.next_deadline()),
        ];
        if watch.wants_event() {
            deadlines.extend(self.keys.as_ref().map(Feed::ready_at));
        }
        for (_, process) in &self.processes {
            deadlines.push(process.next_deadline());
        }
        earliest(deadlines)
    }

    fn files(&self) -> Vec<BorrowedFd<'_>> {
        self.processes.iter().flat_map(|(_, process)| process.files()).collect()
    }

    fn time_left(&self, watch: &Watch) -> Option<Duration> {
        watch.rotation.time_left()
    }
}

impl Drop for Supervisor<'_> {
    fn drop(&mut self) {
        self.stop_runs();
    }
}
