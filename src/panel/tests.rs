//! A seeded property over a population of panels, most of which do not keep to the datasheets.

use std::{rc::Rc, time::Duration};

use proptest::{prelude::*, sample::select};
use tempfile::TempDir;

use crate::{
    config::Config,
    hardware::diagnosis::{self, Report},
    panel::{Link, Panel, Transaction},
    screen::Region,
    screen::canvas::{Keep, Printer},
    sys::test_sandbox::{SANDBOX, Sandbox, seeded},
};

const FOUR_BITS: &str = "[gpio]\nrs=1\nrw=2\ne=3\nd4=4\nd5=5\nd6=6\nd7=7\nreads=true";

/// Returns the wiring and the bus of each way to reach a panel.
fn buses() -> Vec<(String, u32)> {
    let eight_bits = format!("{FOUR_BITS}\nd0=8\nd1=9\nd2=10\nd3=11");
    vec![(FOUR_BITS.into(), 400), (eight_bits, 400), ("[i2c]".into(), 100), ("[i2c]".into(), 400)]
}

/// Runs `busy`, and then `init` and `print`, on a new panel. Returns the report, and whether the
/// panel lost anything of the last two.
fn try_out(config: &str, conditions: &str) -> (Report, bool) {
    let directory = TempDir::new().unwrap();
    SANDBOX.set(Some(Sandbox { directory: directory.path().into(), ..Sandbox::default() }));
    let config = Rc::new(Config::of_text(config).unwrap());
    let open = || Panel::open(Rc::clone(&config), conditions.parse().ok(), Duration::ZERO).unwrap();
    let report = open().transact(|transaction| {
        transaction.examine(|driver| diagnosis::examine(driver, config.profile.timing))
    });

    let print = |transaction: &mut Transaction<'_>| {
        let mut printer = Printer::plain(Region::whole(config.size()), Keep::First);
        transaction.change(|canvas| printer.print(canvas, &["hello é world".into()]))?;
        transaction.paint()
    };
    let (mut first, mut second) = (open(), open());
    first.transact(|transaction| transaction.initialise()).unwrap();
    second.transact(print).unwrap();
    let lost = |panel: &Panel| matches!(&panel.link, Link::Sim(sim) if !sim.faults.is_empty());
    (report.unwrap(), lost(&first) || lost(&second))
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn busy_is_right_about_every_panel_and_its_advice_works(
        (wiring, i2c_khz) in select(buses()),
        khz in prop_oneof![80..=350_u32, 150..200_u32],
        measured_clear in prop_oneof![Just(0), 1600..=2600_u32, 2600..4000_u32],
        home_percent in prop_oneof![Just(0), Just(100), 0..100_u32],
    ) {
        let clear = measured_clear.max(1530 * 270 / khz);
        let home = (clear * home_percent / 100).max(39 * 270 / khz);
        let conditions = format!("khz={khz},i2c-khz={i2c_khz},home-us={home},clear-us={clear}");
        let (report, is_garbled) = try_out(&wiring, &conditions);

        prop_assert!(!is_garbled || report.is_timing_safe == Some(false), "{report:?}");
        prop_assert_eq!(report.faults.is_empty(), report.is_timing_safe == Some(true));
        prop_assert!(khz < 190 || clear > 2600 || report.faults.is_empty(), "{report:?}");
        if let (Some(measured), 0) = (report.oscillator, measured_clear) {
            prop_assert!(measured.khz().abs_diff(khz) * 20 <= khz, "{report:?}");
        }
        if let Some(fault) = report.faults.first() {
            let (_, advice) = fault.message.split_once("set ").unwrap();
            let config = format!("{wiring}\n[timing]\n{}", advice.replace(" under [timing]", ""));
            let (report, is_garbled) = try_out(&config, &conditions);
            prop_assert!(report.faults.is_empty() && !is_garbled, "{advice}: {report:?}");
        }
    }
}
