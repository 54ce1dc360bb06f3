//! Tests of the simulator itself. Other tests rely on it to detect the driver's mistakes, so these
//! tests cause each fault on purpose and check that it is detected.

use std::time::Duration;

use super::{TimingFault::*, *};
use crate::{
    hardware::bus::{
        Clock,
        parallel::{Parallel, Pins, Setup},
    },
    hardware::hd44780::{
        Address, BusTiming, Controller, Driver, Geometry, Instruction, MODELS, Model, ModelId,
        Origin, Profile, Transfer, Transport, Width,
    },
};

/// One action of the host on an 8-bit bus.
#[derive(Clone, Copy)]
enum Step {
    Nanos(u64),
    E(bool),
    RsRw(bool, bool),
    Data(u8),
    Release,
    Sample,
}
use Step::*;

const SETTLE: Step = Nanos(5_000_000);

fn write(rs: bool, byte: u8) -> Vec<Step> {
    vec![RsRw(rs, false), Data(byte), Nanos(100), E(true), Nanos(480), E(false), Nanos(620)]
}

fn circuit(hardware: Hardware, width: Width, conditions: &str) -> Circuit {
    let mut circuit = Circuit::new(hardware, width, conditions.parse().unwrap());
    circuit.take_pins();
    circuit
}

fn perform(hardware: Hardware, steps: &[Step]) -> Circuit {
    perform_on(circuit(hardware, Width::Eight, ""), steps)
}

fn perform_on(mut circuit: Circuit, steps: &[Step]) -> Circuit {
    for &step in steps {
        match step {
            Nanos(nanos) => circuit.wait_until(circuit.now() + Duration::from_nanos(nanos)),
            E(high) => circuit.set_enable(Controller::First, high).unwrap(),
            RsRw(rs, rw) => circuit.set_control(rs, rw).unwrap(),
            Data(bits) => circuit.drive_data(bits).unwrap(),
            Release => circuit.release_data().unwrap(),
            Sample => drop(circuit.sample_data().unwrap()),
        }
    }
    circuit
}

fn faults(steps: &[Step]) -> Vec<TimingFault> {
    let circuit = perform(Hardware::cold(ModelId::Hd44780), steps);
    circuit.faults().into_iter().map(|(fault, _)| fault).collect()
}

/// Asserts that `steps` causes no fault when it is given a wait of `limit` nanoseconds, and causes
/// exactly `fault` when the wait is one nanosecond shorter.
fn assert_limit(fault: TimingFault, limit: u64, steps: impl Fn(Step) -> Vec<Step>) {
    assert_eq!(faults(&steps(Nanos(limit))), [], "{fault:?} at its limit");
    assert_eq!(faults(&steps(Nanos(limit - 1))), [fault]);
}

#[test]
fn each_limit_of_the_bus_is_kept_to_the_nanosecond() {
    let high = Nanos(1000);
    let read = [Release, RsRw(false, true), SETTLE];
    assert_limit(TimingFault::Setup, 100, |wait| {
        vec![RsRw(true, false), wait, E(true), high, E(false)]
    });
    assert_limit(Pulse, 480, |wait| vec![E(true), wait, E(false)]);
    assert_limit(DataSetup, 195, |wait| vec![E(true), high, Data(6), wait, E(false)]);
    assert_limit(Hold, 20, |wait| vec![E(true), high, E(false), wait, RsRw(true, false)]);
    assert_limit(Hold, 10, |wait| vec![E(true), high, E(false), wait, Data(6)]);
    assert_limit(Cycle, 200, |wait| vec![E(true), high, E(false), wait, E(true)]);
    assert_limit(EarlyRead, 360, |wait| [&read[..], &[E(true), wait, Sample]].concat());
    assert_limit(EarlyPoll, 80_000 - 620, |wait| {
        [&write(false, 6)[..], &[Release, RsRw(false, true), wait, E(true)]].concat()
    });
}

#[test]
fn each_kind_of_transfer_keeps_a_190_khz_controller_busy_for_its_own_time() {
    for (rs, byte, nanos) in [(false, 0x06, 55_421), (true, b'a', 61_105), (false, 0x02, 2_174_210)]
    {
        // A write itself takes 1200 ns from one fall of E to the next.
        assert_limit(Busy, nanos - 1200, |wait| {
            [write(rs, byte), vec![wait], write(rs, byte)].concat()
        });
    }
}

#[test]
fn return_home_and_clear_display_can_each_have_a_time_of_their_own() {
    for (byte, nanos) in [(0x02, 90_000), (0x01, 2_600_000)] {
        for (wait, expected) in [(nanos - 1200, vec![]), (nanos - 1201, vec![(Busy, 1)])] {
            let hardware = Hardware::cold(ModelId::Hd44780);
            let circuit = circuit(hardware, Width::Eight, "home-us=90,clear-us=2600");
            let steps = [write(false, byte), vec![Nanos(wait)], write(false, 0x06)].concat();
            assert_eq!(perform_on(circuit, &steps).faults(), expected);
        }
    }
}

#[test]
fn driving_against_the_panel_and_writing_to_a_gap_are_caught() {
    assert_eq!(faults(&[RsRw(false, true), SETTLE, E(true)]), [Contention]);
    let astray = [write(false, 0xD0), vec![SETTLE], write(true, b'a')].concat();
    assert_eq!(faults(&astray), [BadAddress]);
}

#[test]
fn what_comes_too_early_is_lost() {
    let switch_on = write(false, 0x0C);
    let geometry = Geometry::plain("8x1".parse().unwrap());
    let text = [write(true, b'a'), write(true, b'b'), vec![SETTLE], write(true, b'c')].concat();
    let circuit = perform(
        Hardware::cold(ModelId::Hd44780),
        &[switch_on.clone(), vec![SETTLE], text].concat(),
    );
    assert_eq!(circuit.glass(geometry).codes[..3], b"ac ".map(Some));

    let circuit = perform(Hardware::powering_up(ModelId::Hd44780), &switch_on);
    assert_eq!(circuit.glass(geometry).codes, [None; 8]);
}

fn profile(size: &str, model: &'static Model) -> Profile {
    Profile::new(model, Geometry::plain(size.parse().unwrap()))
}

fn driver(circuit: &mut Circuit, profile: Profile) -> Driver<'_> {
    let timing = BusTiming::stretched(Duration::ZERO);
    Driver::new(
        Parallel::new(circuit, Setup { width: Width::Four, timing, may_read: false }),
        profile,
    )
}

/// Fills the DDRAM of every controller with `x`. Returns how long the data writes took, without the
/// instructions that come before them.
pub fn fill(transport: &mut dyn Transport) -> Duration {
    transport.resynchronise(Origin::Idle).unwrap();
    let switch_on = Instruction::DisplayControl { on: true, cursor: <_>::default() };
    for instruction in [Instruction::SetAddress(Address::Ddram(0)), switch_on] {
        transport.broadcast(instruction.into()).unwrap();
    }
    transport.take_trace();
    for _ in 0..80 {
        transport.broadcast(Transfer::data(b'x')).unwrap();
    }
    transport.finish().unwrap();
    let trace = transport.take_trace();
    trace.last().unwrap().time - trace[0].time
}

#[test]
fn the_initialisation_waits_for_a_panel_that_is_still_powering_up() {
    for model in MODELS {
        let mut circuit = circuit(Hardware::powering_up(model.id), Width::Four, "");
        let profile = profile("20x4", model);
        {
            let mut driver = driver(&mut circuit, profile);
            driver.initialise().unwrap();
            driver.finish().unwrap();
            fill(&mut driver);
        }
        assert_eq!(circuit.glass(profile.geometry).codes, [Some(b'x'); 80]);
        assert_eq!(circuit.faults(), []);
    }
}

#[test]
fn two_controllers_are_painted_in_the_virtual_time_of_one() {
    let [one, two] = ["20x4", "40x4"].map(|size| {
        let mut circuit = circuit(Hardware::cold(ModelId::Hd44780), Width::Four, "");
        let time = fill(&mut driver(&mut circuit, profile(size, &MODELS[0])));
        assert_eq!(circuit.faults(), []);
        time
    });
    assert!(two.div_duration_f64(one) < 1.02, "{two:?} against {one:?}");
}
