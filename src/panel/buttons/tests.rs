//! Runs [`Buttons`] on a fake chip and a virtual clock. All times are in milliseconds.

use std::{ops::Range, rc::Rc, time::Duration};

use proptest::{collection::vec, prelude::*, sample::select};

use super::*;
use crate::{
    config::Config,
    hardware::bus::gpio::{Edge, test_chip::FakeChip},
    sys::failure::Kind,
    sys::test_sandbox::{SANDBOX, Sandbox, seeded},
};

const LINE: u32 = 19;
/// How far the clock of the edges is ahead, as it is where they have the time of day.
const CLOCK_OFFSET: u64 = 1_700_000_000_000;

fn set_clock(time: u64) {
    let now = Uptime::BOOT + Duration::from_millis(time);
    SANDBOX.set(Some(Sandbox { now, ..Sandbox::default() }));
}

fn take(chip: &FakeChip, text: &str, holding: Holding) -> Result<Buttons> {
    set_clock(0);
    let config = Rc::new(Config::of_text(text).unwrap());
    let lines = FoundLines::on_fake(&config, chip);
    Buttons::on_lines(Panel::disconnected(config, Duration::ZERO), Some(lines), holding)
}

/// A movement of a contact.
#[derive(Clone, Copy, Debug)]
struct Move {
    time: u64,
    closes: bool,
    has_edge: bool,
}

/// What happens to the button `up`, and how it is read.
#[derive(Clone, Debug, Default)]
struct Scene {
    moves: Vec<Move>,
    is_polled: bool,
    goes_to_supply: bool,
    is_down_at_start: bool,
    /// The times at which `lcd` does not get to run.
    stalls: Vec<Range<u64>>,
    long: Option<u64>,
    repeat: Option<u64>,
    skips_repeats: bool,
}

/// Returns the moves of a contact that closes and opens in turn. The edges at `lost` are not sent.
fn toggles(times: &[u64], lost: &[u64]) -> Vec<Move> {
    let mut moves = Vec::new();
    for (index, &time) in times.iter().enumerate() {
        moves.push(Move { time, closes: index % 2 == 0, has_edge: !lost.contains(&time) });
    }
    moves
}

impl Scene {
    fn of(times: &[u64]) -> Self {
        Self { moves: toggles(times, &[]), ..Self::default() }
    }

    fn is_stalled(&self, time: u64) -> bool {
        self.stalls.iter().any(|stall| stall.contains(&time))
    }

    fn is_closed(&self, time: u64) -> bool {
        self.moves.iter().rfind(|it| it.time <= time).is_some_and(|last| last.closes)
    }

    /// Reads the button whenever the command would wake. Returns each line with its time, and the
    /// times of the reads.
    fn play(&self) -> (Vec<(u64, String)>, Vec<u64>) {
        let chip = FakeChip::new("gpio1", 32);
        chip.wire(LINE, self.is_down_at_start == self.goes_to_supply, !self.is_polled);
        let text = format!("[buttons]\nup = {LINE}\nactive_low = {}", !self.goes_to_supply);
        let [long, repeat] = [self.long, self.repeat].map(|time| time.map(Duration::from_millis));
        let mut buttons = take(&chip, &text, Holding { long, repeat }).unwrap();

        let (mut printed, mut reads, mut has_edges) = (Vec::new(), Vec::new(), false);
        let mut moves = self.moves.iter().peekable();
        let ends = self.stalls.iter().map(|stall| stall.end);
        let end = ends.chain(self.moves.last().map(|last| last.time)).max().unwrap_or(0);
        for time in 0..end + 100 {
            set_clock(time);
            while let Some(next) = moves.next_if(|next| next.time == time) {
                let is_high = next.closes == self.goes_to_supply;
                chip.with_wire(LINE, |wire| wire.is_high = is_high);
                if next.has_edge && !self.is_polled {
                    let edge = Edge { is_high, time: Duration::from_millis(CLOCK_OFFSET + time) };
                    chip.with_wire(LINE, |wire| wire.edges.push_back(edge));
                    has_edges = true;
                }
            }
            let is_due = buttons.next_deadline().is_some_and(|due| due <= Uptime::now());
            if (has_edges || is_due) && !self.is_stalled(time) {
                let (lines, outcome) = buttons.read(!self.skips_repeats);
                outcome.unwrap();
                printed.extend(lines.into_iter().map(|line| (time, line)));
                reads.push(time);
                has_edges = false;
            }
        }
        assert_eq!(buttons.next_deadline().is_some(), self.is_polled, "an idle line never wakes");
        (printed, reads)
    }

    fn lines(&self) -> String {
        let lines = self.play().0.into_iter().map(|(time, line)| format!("{time}:{line}"));
        lines.collect::<Vec<_>>().join(", ")
    }
}

#[test]
fn an_idle_button_with_an_interrupt_is_never_read_even_if_it_rests_low() {
    for is_down_at_start in [false, true] {
        assert_eq!(Scene { is_down_at_start, ..Scene::default() }.play().1, [0; 0]);
    }
}

#[test]
fn a_spike_is_no_press_even_if_its_end_is_lost() {
    for long in [None, Some(1), Some(1000)] {
        for lost in [&[][..], &[103]] {
            let moves = toggles(&[100, 103], lost);
            assert_eq!(Scene { moves, long, ..Scene::default() }.lines(), "");
        }
    }
}

#[test]
fn edges_that_are_read_late_are_judged_by_their_own_times() {
    let late = Scene { stalls: vec![0..900, 900..2000], ..Scene::of(&[10, 40, 90, 93, 200, 1400]) };
    assert_eq!(late.lines(), "2000:up, 2000:up");
    assert_eq!(Scene { long: Some(1000), ..late }.lines(), "2000:up, 2020:up long");
}

#[test]
fn a_line_repeats_while_its_button_is_down_even_if_that_bounces() {
    let lines = |times| Scene { repeat: Some(400), ..Scene::of(times) }.lines();
    assert_eq!(lines(&[0, 1, 2, 899, 903, 1400]), "12:up, 512:up, 913:up, 1312:up");
    assert_eq!(lines(&[0, 499, 600, 700]), "10:up, 610:up");
}

#[test]
fn a_short_press_counts_at_its_release_and_a_long_one_once_while_it_is_down() {
    let lines = |times| Scene { long: Some(1000), ..Scene::of(times) }.lines();
    assert_eq!(lines(&[0, 1, 2, 300, 302, 303]), "323:up");
    assert_eq!(lines(&[0, 500, 510, 3000, 3001, 3002]), "1000:up long");
    assert_eq!(lines(&[0, 990, 1500, 1600]), "1010:up, 1620:up");
}

#[test]
fn with_long_only_the_long_line_repeats() {
    let scene = Scene { long: Some(1000), repeat: Some(400), ..Scene::of(&[0, 2000, 2100, 2800]) };
    assert_eq!(scene.lines(), "1000:up long, 1500:up long, 1900:up long, 2820:up");
}

#[test]
fn a_button_that_is_down_at_the_start_counts_only_from_its_next_press() {
    let moves = toggles(&[0, 2000, 3000, 3100], &[0]);
    let scene = Scene { moves, is_down_at_start: true, long: Some(1000), ..Scene::default() };
    assert_eq!(scene.lines(), "3120:up");
}

#[test]
fn a_press_whose_release_is_lost_ends_all_the_same() {
    let moves = toggles(&[0, 700, 2000, 2100], &[700]);
    let scene = Scene { moves, repeat: Some(200), ..Scene::default() };
    assert_eq!(scene.lines(), "10:up, 510:up, 2010:up");
    assert_eq!(Scene { long: Some(1000), ..scene }.lines(), "710:up, 2120:up");
}

#[test]
fn an_edge_whose_label_repeats_during_a_press_is_a_bounce() {
    let moves = [(0, true), (305, true), (600, false)];
    let moves = moves.map(|(time, closes)| Move { time, closes, has_edge: true }).into();
    assert_eq!(Scene { moves, ..Scene::default() }.lines(), "10:up");
}

#[test]
fn only_the_line_without_an_interrupt_is_polled_and_it_keeps_its_bias() {
    let chip = FakeChip::new("gpio1", 32);
    chip.wire(19, true, true);
    chip.wire(26, true, false);
    let holding = Holding { long: None, repeat: None };
    let buttons = take(&chip, "[buttons]\nnext = 19\nback = 26", holding).unwrap();
    assert_eq!((buttons.watched.len(), buttons.polled.len()), (1, 1));
    assert!(chip.take_calls().contains("Input(Some(PullUp)) [26]"));
    drop(buttons);

    let error = take(&chip, "[knobs]\ndial = [19, 26]", holding).err().unwrap();
    assert!(error.to_string().starts_with("a knob needs lines with interrupts"), "{error}");
    assert!(!Kind::of(&error).may_pass());
}

#[test]
fn a_read_between_polls_neither_polls_nor_hides_a_failure() {
    let chip = FakeChip::new("gpio1", 32);
    chip.wire(26, true, false);
    let holding = Holding { long: None, repeat: None };
    let mut buttons = take(&chip, "[buttons]\nback = 26", holding).unwrap();
    buttons.read(true).1.unwrap();
    chip.take_calls();
    buttons.read(true).1.unwrap();
    assert_eq!(chip.take_calls(), "");

    // The panel is not connected, so no bit of it can be read.
    buttons.mask = 1;
    set_clock(20);
    assert!(buttons.read(true).1.is_err() && buttons.read(true).1.is_err());
}

/// One closing of a contact, which is a press or a spike.
#[derive(Clone, Debug)]
struct Closing {
    /// How long the contact is open before it.
    pause: u64,
    /// How long the contact stays closed between its bounces.
    length: u64,
    /// How often it bounces as it closes and as it opens. A bounce takes 2 ms.
    bounces: [u64; 2],
    /// Whether the last edge of the closing is lost, and whether all those of the opening are.
    loses: [bool; 2],
}

fn closings() -> impl Strategy<Value = Closing> {
    let length = prop_oneof![1..=4_u64, 21..80_u64, 400..900_u64];
    let is_lost = || proptest::bool::weighted(0.2);
    (45..150_u64, length, [0..3_u64, 0..3_u64], [is_lost(), is_lost()])
        .prop_map(|(pause, length, bounces, loses)| Closing { pause, length, bounces, loses })
}

impl Closing {
    fn is_spike(&self) -> bool {
        self.length < 10
    }

    /// Adds the moves to `scene`, and returns the times from the last bounce of the closing to the
    /// first sign of the opening.
    fn add_to(&self, scene: &mut Scene) -> Range<u64> {
        let start = scene.moves.last().map_or(0, |last| last.time) + self.pause;
        let closed = start + 2 * self.bounces[0];
        let opened = closed + self.length;
        // A press that loses an edge before any read has seen it cannot be told from a spike.
        let is_late = (start..closed + 21).any(|time| scene.is_stalled(time));
        let loses = if is_late && !self.is_spike() { [false; 2] } else { self.loses };
        for time in start..=closed {
            // The first edge is never lost, since nothing would then show that anything happened.
            let has_edge = !loses[0] || time != closed || time == start;
            scene.moves.push(Move { time, closes: (time - start) % 2 == 0, has_edge });
        }
        let end = opened + 2 * self.bounces[1];
        for time in opened..=end {
            scene.moves.push(Move { time, closes: (time - opened) % 2 == 1, has_edge: !loses[1] });
        }
        closed..if loses[1] { end } else { opened }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_press_that_was_seen_is_one_line_and_repeats_only_while_it_lasts(
        closings in vec(closings(), 1..8),
        stalls in vec((0..2000_u64, 1..400_u64), 0..4),
        is_polled: bool,
        goes_to_supply: bool,
        long in select(&[None, Some(300)]),
        repeat in select(&[Some(1), Some(70)]),
    ) {
        let stalls = stalls.into_iter().map(|(start, length)| start..start + length).collect();
        let mut scene = Scene { stalls, is_polled, goes_to_supply, long, repeat, ..Scene::default() };
        let spans: Vec<_> = closings.iter().map(|closing| closing.add_to(&mut scene)).collect();
        let (lines, reads) = Scene { skips_repeats: true, ..scene.clone() }.play();

        let presses = if is_polled {
            // A poll cannot tell a spike from a press, nor see a release that falls between polls.
            let closes = |pair: &&[u64]| !scene.is_closed(pair[0]) && scene.is_closed(pair[1]);
            [&[0], &reads[..]].concat().windows(2).filter(closes).count()
        } else {
            closings.iter().filter(|closing| !closing.is_spike()).count()
        };
        prop_assert_eq!(lines.len(), presses, "{:?}", lines);

        for (time, _) in scene.play().0.into_iter().filter(|line| !lines.contains(line)) {
            let is_firm = spans.iter().any(|span| span.contains(&time));
            prop_assert!(if is_polled { scene.is_closed(time) } else { is_firm }, "{time}");
        }
    }
}
