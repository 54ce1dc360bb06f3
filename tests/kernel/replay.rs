//! Replays a real kernel's trace of GPIO levels into the simulator: replay TRACE
//!
//! `tests/kernel/run` records the trace in a QEMU guest. The scripts in `tests/kernel/guest` add
//! *marks* to the trace. A mark is a line that tells the replay how the panel is wired, for
//! example, or what the display should show at that point.

#![allow(
    clippy::panic,
    clippy::print_stdout,
    clippy::unwrap_used,
    reason = "this tool reports each scenario, and a failure by panicking"
)]

use std::{collections::HashMap, env, fs, time::Duration};

use lcd::internals::{
    Circuit, Clock, Conditions, Geometry, Hardware, ModelId, Pin, Size, TimingFault, Width,
};

#[derive(Default)]
struct Replay<'a> {
    /// The kernel's number for line 0 of each chip.
    bases: HashMap<&'a str, u32>,
    /// A GPIO chip that the guest is creating, and whose base is not known yet. The next GPIO event
    /// in the trace is for that chip's line 0.
    new_chip: Option<&'a str>,
    scenario: &'a str,
    wires: HashMap<u32, Pin>,
    circuit: Option<Circuit>,
    /// Whether the trace's times are in whole microseconds, as in the ARM guests, and not in
    /// nanoseconds.
    is_coarse: bool,
    has_ended: bool,
}

impl<'a> Replay<'a> {
    /// Replays one line of the trace, which has the form
    /// `task-pid [cpu] flags time: event: details`.
    fn play(&mut self, line: &'a str) {
        let [head, event, details] = line.splitn(3, ": ").collect::<Vec<_>>()[..] else {
            panic!("this is not an event: {line}");
        };
        let time = head.rsplit(' ').next().unwrap();
        self.is_coarse = time.contains('.');
        let ticks: u64 = time.replace('.', "").parse().unwrap();
        let nanos = if self.is_coarse { ticks * 1000 } else { ticks };
        self.circuit.iter_mut().for_each(|circuit| circuit.wait_until(Duration::from_nanos(nanos)));
        let (first, rest) = details.split_once(' ').unwrap_or((details, ""));
        match event {
            "gpio_value" | "gpio_direction" => self.change(first.parse().unwrap(), rest.trim()),
            _ => self.obey(first, rest),
        }
    }

    fn obey(&mut self, mark: &str, details: &'a str) {
        match mark {
            "chip" => match details.split_once(' ') {
                Some((chip, base)) => drop(self.bases.insert(chip, base.parse().unwrap())),
                None => self.new_chip = Some(details),
            },
            "scenario" => self.scenario = details,
            "wires" => self.wire(details),
            "glass" => self.check_glass(details),
            "overrun" => {
                let faults = self.circuit.as_ref().unwrap().faults();
                assert!(matches!(faults[..], [(TimingFault::Busy, _), ..]), "{faults:?}");
                println!("ok: {}", self.scenario);
            }
            "end" => self.has_ended = true,
            _ => panic!("unknown mark {mark}"),
        }
    }

    /// Connects a new, uninitialised panel. `wires` gives `pin=chip:offset` for each pin, as in
    /// `rs=header:25 e=header:24`.
    fn wire(&mut self, wires: &str) {
        let wire = |wire: &str| {
            let [key, chip, offset] = wire.split(['=', ':']).collect::<Vec<_>>()[..] else {
                panic!("this is not a wire: {wire}");
            };
            let pin = Pin::all().find(|pin| pin.key() == key).unwrap();
            (self.bases[chip] + offset.parse::<u32>().unwrap(), pin)
        };
        self.wires = wires.split(' ').map(wire).collect();
        let is_wide = self.wires.values().any(|&pin| pin == Pin::D0);
        let width = if is_wide { Width::Eight } else { Width::Four };
        // The panel is taken to have been powered on when the guest booted, so the trace's times
        // can be used directly as the panel's clock.
        let hardware = Hardware::powering_up(ModelId::Hd44780);
        self.circuit = Some(Circuit::new(hardware, width, Conditions::default()));
    }

    fn change(&mut self, line: u32, change: &str) {
        if let Some(chip) = self.new_chip.take() {
            self.bases.insert(chip, line);
        }
        let (Some(circuit), Some(&pin)) = (&mut self.circuit, self.wires.get(&line)) else {
            return;
        };
        match change {
            "set 0" | "set 1" => circuit.set_level(pin, change == "set 1").unwrap(),
            "out (0)" | "in (0)" => circuit.set_driven(pin, change == "out (0)").unwrap(),
            "get 0" | "get 1" => {}
            _ => panic!("unknown change to {pin}: {change}"),
        }
    }

    fn check_glass(&self, expected: &str) {
        let (circuit, size) = (self.circuit.as_ref().unwrap(), Size::TWENTY_BY_FOUR);
        let read = |row: &[Option<u8>]| -> String {
            row.iter().map(|code| code.map_or('░', char::from)).collect()
        };
        let codes = circuit.glass(Geometry::plain(size)).codes;
        let shown: Vec<_> = codes.chunks(size.cols()).map(read).collect();
        let expected: Vec<_> = expected.split('|').map(|row| format!("{row:20}")).collect();
        let mut faults = circuit.faults();
        if self.is_coarse {
            use TimingFault::{Cycle, DataSetup, Hold, Pulse, Setup};
            // A trace in whole microseconds is too coarse to check these limits.
            faults.retain(|(fault, _)| !matches!(fault, Setup | Hold | Pulse | Cycle | DataSetup));
        }
        assert_eq!((shown, faults), (expected, Vec::new()), "{}", self.scenario);
        println!("ok: {}", self.scenario);
    }
}

fn main() {
    let trace = fs::read_to_string(env::args_os().nth(1).unwrap()).unwrap();
    let mut replay = Replay::default();
    trace.lines().filter(|line| !line.starts_with('#')).for_each(|line| replay.play(line));
    assert!(replay.has_ended, "a scenario failed in the guest; its output is above");
}
