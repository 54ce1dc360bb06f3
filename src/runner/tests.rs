//! A seeded simulation on a virtual clock, in which many commands share one simulated panel while
//! its device comes and goes and its lock is contended.
//!
//! Each command has the real runner, lock, transaction and record's file. A frame takes no virtual
//! time itself. Instead the lock then counts as held for a while, and the commands that are due in
//! that while ask for it in a random order.

use std::{cell::Cell, fs::File, rc::Rc, time::Duration};

use anyhow::Result;
use nix::fcntl::{Flock, FlockArg};
use proptest::{
    prelude::RngCore,
    test_runner::{RngAlgorithm, TestRng},
};
use tempfile::TempDir;

use super::{
    Input, Patience, Progress, Runner, Session, Step, Times,
    animation::{
        Animation, Arrival, Marquees, Pipe, Screenful, Scroll,
        stage::{arrival, at, lines, millis},
    },
};
use crate::{
    config::Config,
    panel::Panel,
    screen::canvas::{Keep, Printer},
    screen::{Region, Screen, record::StartOrder, render::View},
    sys::sandbox::{self, SANDBOX, Sandbox},
    sys::{ration::BURST, uptime::Uptime},
    text::{Align, Motion},
};

const TIMEOUT: Duration = Duration::from_secs(10);
const HEALING_TIME: Duration = Duration::from_secs(2);
const NOTICE_TIME: Duration = Duration::from_secs(1);
/// The ways in which the device fails: another board has its address, or a frame breaks off.
const FAULTS: [&str; 2] = ["board=pcf8574:20", "cut=9"];

/// The input of a command, which it gets at its next pass.
type Inbox = Rc<Cell<Option<Arrival<Screenful>>>>;

/// An inbox, and whether anything may come to it.
struct ByHand(Inbox, bool);

impl<A: Animation<Event = Arrival<Screenful>>> Input<A> for ByHand {
    fn serve(&mut self, animation: &mut A, progress: &mut Progress, now: Uptime) -> Result<()> {
        if let Some(arrival) = self.0.take() {
            progress.arrived_at = Some(now);
            animation.on_event(arrival, progress.clock.time(now));
        }
        Ok(())
    }

    fn is_open(&self) -> bool {
        self.1
    }
}

type Pass = Box<dyn FnMut(&mut Session) -> Result<Step>>;

struct Command {
    session: Session,
    pass: Pass,
    wakes_at: Uptime,
    /// Whether it must run to the end of the simulation.
    is_long: bool,
}

struct World {
    random: TestRng,
    config: Rc<Config>,
    directory: TempDir,
    commands: Vec<Command>,
    now: Uptime,
    lock_is_free_at: Uptime,
    fault: &'static str,
    /// Whether a command that keeps running has met the present fault.
    is_fault_noticed: bool,
    started: i32,
}

impl World {
    fn new(seed: u8) -> Self {
        let directory = TempDir::new().unwrap();
        SANDBOX.set(Some(Sandbox { directory: directory.path().into(), ..Sandbox::default() }));
        Self {
            random: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
            config: Rc::new(Config::of_text("[display]\nsize = 8x4\n[i2c]").unwrap()),
            directory,
            commands: Vec::new(),
            now: at(0),
            lock_is_free_at: at(0),
            fault: "",
            is_fault_noticed: false,
            started: 0,
        }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn time(&mut self, least: u64, most: u64) -> Duration {
        millis(least + self.below((most - least) as usize) as u64)
    }

    fn panel(&self, conditions: &str) -> Panel {
        Panel::open(Rc::clone(&self.config), conditions.parse().ok(), TIMEOUT).unwrap()
    }

    fn region(&self, row: usize, col: &str, width: usize) -> Region {
        let rows = row.to_string().parse().ok();
        Region::new(self.config.size(), rows, col.parse().unwrap(), Some(width)).unwrap()
    }

    /// Starts a command. A pipe gets its lines through the inbox that is returned.
    fn start(
        &mut self,
        mut animation: impl Animation<Event = Arrival<Screenful>> + 'static,
        time: Option<Duration>,
        text: Option<&str>,
    ) -> Inbox {
        sandbox::with(|sandbox| sandbox.now = self.now);
        self.started += 1;
        let mut runner = Runner::new(Times { notice: time, ..Times::default() }, self.now);
        runner.progress.start = StartOrder { ticks: 0, id: self.started };
        if let Some(text) = text {
            animation.on_event(arrival(lines(text), true), self.now);
        }
        let is_long = text.is_none() || time.is_none();
        let inbox = Inbox::default();
        let mut input = ByHand(Rc::clone(&inbox), text.is_none());
        let pass =
            Box::new(move |session: &mut Session| runner.step(session, &mut animation, &mut input));
        self.add(pass, is_long);
        inbox
    }

    fn add(&mut self, pass: Pass, is_long: bool) {
        // Only a command with this patience writes to the log when stderr is no terminal.
        let patience = if is_long { Patience::WhileRunning } else { Patience::Until }(TIMEOUT);
        let session = Session::open(&self.config, "".parse().ok(), patience, 0).unwrap();
        self.commands.push(Command { session, pass, wakes_at: self.now, is_long });
    }

    fn start_marquee(&mut self, row: usize, width: usize) {
        let marquees = Marquees::new(
            self.region(row, "1", width),
            Align::Left,
            Motion::default(),
            millis(300),
        );
        self.start(Scroll::new(marquees, None), None, Some("a long line of text"));
    }

    /// Starts `lcd print --row 4 --for 1s`, with `text` or on a pipe.
    fn start_notice(&mut self, text: Option<&str>) -> Inbox {
        let mut printer = Printer::plain(self.region(4, "1", 8), Keep::Newest);
        let pipe = Pipe::new(move |canvas, arrival: Arrival<Screenful>| {
            printer.print(canvas, &arrival.batch.lines).map(drop)
        });
        self.start(pipe, Some(NOTICE_TIME), text)
    }

    fn start_print(&mut self) {
        let mut printer = Printer::plain(self.region(3, "5", 4), Keep::First);
        let text = lines(&self.below(10_000).to_string());
        let pass = move |session: &mut Session| {
            session.frame(|canvas| printer.print(canvas, &text.lines).map(drop))?;
            Ok(Step::End)
        };
        self.add(Box::new(pass), false);
    }

    /// Makes one pass of a command at `time`. Returns whether it has made a frame.
    fn pass(&mut self, index: usize, time: Uptime) -> bool {
        // The simulated hardware, which is locked first, has the longer of the two names.
        let files = self.directory.path().read_dir().unwrap().map(|file| file.unwrap().path());
        let node = files.max().filter(|_| time < self.lock_is_free_at);
        let lock = node.map(|node| Flock::lock(File::open(node).unwrap(), FlockArg::LockExclusive));
        let held = lock.map(|lock| (lock.unwrap(), self.lock_is_free_at));
        sandbox::with(|sandbox| (sandbox.now, sandbox.held) = (time, held));

        let link = self.panel(self.fault).link;
        let command = &mut self.commands[index];
        command.session.panel.link = link;
        let step = (command.pass)(&mut command.session);
        let was_refused_the_lock = sandbox::with(|sandbox| sandbox.held.take()).flatten().is_some();
        let now = Uptime::now();
        self.is_fault_noticed |= command.is_long && command.session.outage.retry_at.is_some();
        match step {
            Ok(Step::SleepUntil(deadline)) => {
                command.wakes_at = deadline.unwrap();
                return false;
            }
            Ok(Step::Again) => command.wakes_at = now,
            Ok(Step::End) | Err(_) => {
                let is_excused = !command.is_long && (step.is_ok() || !self.fault.is_empty());
                assert!(is_excused, "a command ended at {now:?}: {:?}", step.err());
                self.commands.remove(index);
            }
        }
        if !was_refused_the_lock {
            self.lock_is_free_at = self.lock_is_free_at.max(now) + self.time(2, 40);
        }
        true
    }

    fn run_for(&mut self, time: Duration) {
        let end = self.now + time;
        self.wake_all();
        while let Some(first) = self.commands.iter().map(|command| command.wakes_at).min() {
            if first > end {
                break;
            }
            let latest = first.max(self.lock_is_free_at).min(end);
            let mut due: Vec<usize> = (0..self.commands.len()).collect();
            due.retain(|&index| self.commands[index].wakes_at <= latest);
            let index = due[self.below(due.len())];
            self.now = self.now.max(self.commands[index].wakes_at);
            if self.pass(index, self.now) {
                self.wake_all();
            }
        }
        self.now = end;
    }

    /// Lets each command look at its input, and at whether the record has been touched.
    fn wake_all(&mut self) {
        for command in &mut self.commands {
            command.wakes_at = command.wakes_at.min(self.now);
        }
    }

    /// Returns the rows of the record, and those that are read from the controller.
    fn look(&self, conditions: &str) -> [Vec<String>; 2] {
        sandbox::with(|sandbox| sandbox.now = self.now);
        let look = self.panel(conditions).transact(|frame| Ok([frame.screen(), frame.read()?]));
        look.unwrap()
            .map(|screen: Screen| View { screen: &screen, rom: &self.config.charset.rom }.rows())
    }

    fn notice_shown(&self) -> String {
        self.look("")[1][3].trim_end().into()
    }

    /// Lets the device fail for a while, with commands coming and going meanwhile.
    fn suffer_outage(&mut self) {
        self.fault = FAULTS[self.below(FAULTS.len())];
        self.is_fault_noticed = false;
        for _ in 0..=self.below(3) {
            match self.below(3) {
                0 => self.start_print(),
                1 => drop(self.start_notice(Some("brief"))),
                _ => {}
            }
            let time = self.time(50, 1500);
            self.run_for(time);
        }
        // A power cut that no command has noticed is repaired only by the periodic repaint.
        self.fault = "";
        if self.is_fault_noticed && self.below(2) == 0 {
            self.look("power-cycle");
        }
        // A slow command, such as `lcd busy`, may have the lock when the retries come.
        self.lock_is_free_at = self.lock_is_free_at.max(self.now) + self.time(0, 1400);
        self.run_for(HEALING_TIME);
        let [record, display] = self.look("");
        assert_eq!(display, record, "at {:?}", self.now);
    }

    /// Sends an alarm through a pipe while a later command's notice covers it.
    fn cover_an_alarm(&mut self, pipe: &Inbox) {
        self.start_notice(Some("hello"));
        let delay = self.time(400, 800);
        self.run_for(delay);
        pipe.set(Some(arrival(lines("ALARM"), false)));
        self.start_print();
        self.run_for(millis(950) - delay);
        assert_eq!(self.notice_shown(), "hello");
        self.run_for(millis(400));
        assert_eq!(self.notice_shown(), "ALARM");
        self.run_for(NOTICE_TIME);
    }

    /// Turns a knob, whose commands reach the lock in any order. The last value must stay last.
    fn turn_a_knob(&mut self) {
        self.lock_is_free_at = self.lock_is_free_at.max(self.now) + millis(20);
        for value in ["10", "20", "30"] {
            self.start_notice(Some(value));
        }
        self.run_for(millis(600));
        assert_eq!(self.notice_shown(), "30");
        for _ in 0..20 {
            self.run_for(millis(40));
            assert!(["30", ""].contains(&self.notice_shown().as_str()), "at {:?}", self.now);
        }
    }
}

#[test]
fn commands_that_share_a_flaky_panel_go_on_heal_it_show_their_notices_and_say_little() {
    for seed in 0..2 {
        let mut world = World::new(seed);
        let pipe = world.start_notice(None);
        for (row, width) in [(1, 8), (2, 8), (3, 4)] {
            world.start_marquee(row, width);
        }
        world.run_for(HEALING_TIME);
        for episode in 0..12 {
            match episode % 6 {
                0 => world.cover_an_alarm(&pipe),
                1 => world.turn_a_knob(),
                _ => world.suffer_outage(),
            }
        }
        let log = sandbox::with(|sandbox| sandbox.log.clone()).unwrap();
        let last_words = log.iter().filter(|line| line.ends_with("at most once an hour")).count();
        assert_eq!((log.len(), last_words), (4 * BURST as usize, 4), "{log:#?}");
    }
}
