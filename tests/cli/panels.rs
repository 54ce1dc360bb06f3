//! Checks that every supported wiring and panel size works, with only the config changed.

use crate::env::{GPIO, LOW_LINES, READS, TestEnv, traced};

fn wirings() -> Vec<(String, &'static str)> {
    let mjkdz = "[i2c]\nrs=6\nrw=5\ne=4\nd4=0\nd5=1\nd6=2\nd7=3\n[backlight]\nactive_low=true";
    let oled = "[display]\ncontroller = 'ws0010'\n";
    vec![
        (GPIO.into(), "on"),
        (format!("{GPIO}{LOW_LINES}"), "on"),
        (format!("{oled}{GPIO}"), "on"),
        (format!("{oled}[i2c]"), "on"),
        (format!("{GPIO}[timing]\noscillator_khz = 80\npulse = '2us'"), "khz=80"),
        (format!("{GPIO}{READS}[timing]\nwait = 'busy'"), "khz=80"),
        ("[i2c]".into(), "i2c-khz=100"),
        ("[i2c]".into(), "i2c-khz=400"),
        ("[i2c]\n[timing]\nwait = 'busy'".into(), "khz=80"),
        ("[i2c]\nexpander = 'mcp23008'".into(), "i2c-khz=400"),
        ("[i2c]\nexpander = 'mcp23008'\nrw = 0\n[timing]\nwait = 'busy'".into(), "smbus"),
        (mjkdz.into(), "smbus"),
        ("[i2c]\nboard = 'adafruit-plate'".into(), "i2c-khz=400"),
        ("[i2c]\nboard = 'adafruit-plate'\n[timing]\nwait = 'busy'".into(), "smbus"),
        ("[i2c]\nexpander = 'mcp23017'\nrs=A0\ne=B0\nd4=A1\nd5=B1\nd6=A7\nd7=B7".into(), "on"),
        ("[i2c]\nboard = 'grove'".into(), "i2c-khz=100"),
        ("[i2c]\nboard = 'grove-rgb'".into(), "i2c-khz=400"),
    ]
}

#[test]
fn every_wiring_recovers_from_noise_a_power_cut_and_a_killed_writer() {
    for (config, conditions) in wirings() {
        let env = TestEnv::with_config(&config);
        let print = |mishap: &str| format!("--sim={conditions},{mishap} print --row 1 hi");
        env.run(&format!("--sim={conditions} print --row 2 héllo"));
        for mishap in [
            "glitch=0:00",
            "glitch=1:40",
            "glitch=0:10,glitch=0:80",
            "glitch=0:00,glitch=0:10",
            "power-cycle",
        ] {
            assert_eq!(
                env.run(&print(mishap)).glass(),
                ["hi", "héllo", "", ""],
                "{mishap}, {config}"
            );
        }
        for changes in (1..200).step_by(17) {
            assert_eq!(env.output(&print(&format!("cut={changes}")), "").status.code(), Some(1));
            assert_eq!(env.run(&print("")).glass(), ["hi", "héllo", "", ""], "{changes}, {config}");
        }
    }
}

#[test]
fn every_size_shows_every_cell_in_its_place() {
    let alphabet = "ébcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    for (cols, rows, kind) in [
        (8, 1, ""),
        (16, 1, ""),
        (16, 1, "split"),
        (16, 2, ""),
        (20, 2, ""),
        (40, 2, ""),
        (16, 4, ""),
        (20, 4, ""),
        (40, 4, ""),
    ] {
        let row = |number| format!("{number}{alphabet}").chars().take(cols).collect::<String>();
        let (env, text): (_, Vec<_>) = (TestEnv::new(), (1..=rows).map(row).collect());
        let sim = format!("--sim={cols}x{rows}{kind}");
        assert_eq!(env.pipe(&format!("{sim} print"), text.join("\n")).glass(), text);
        assert_eq!(env.run(&format!("{sim} show --read")).0, text.join("\n") + "\n");
    }
}

#[test]
fn a_40x4_works_through_a_backpack_with_e2_in_place_of_rw() {
    let env = TestEnv::with_config("[display]\nsize = '40x4'\n[i2c]\ne2 = 1");
    assert_eq!(env.pipe("print", "é\n2\né\n4").glass(), ["é", "2", "é", "4"]);
}

#[test]
fn a_slow_panel_with_the_default_timing_is_reported_by_the_simulator() {
    let output = TestEnv::new().output("--sim=khz=80 print hello", "");
    assert!(String::from_utf8_lossy(&output.stderr).contains("while the controller was busy"));
}

#[test]
fn polling_a_hung_panel_times_out() {
    let env = TestEnv::with_config(format!("{GPIO}{READS}[timing]\nwait = 'busy'"));
    assert!(env.fails(1, "--sim=hung clear", "").contains("busy flag did not clear"));
}

#[test]
fn a_ws0010_is_switched_to_the_rom_that_the_config_names() {
    for (rom, function_set) in [("a00", 0x28), ("cyrillic", 0x2A)] {
        let env = TestEnv::with_config(format!("[display]\ncontroller = 'ws0010'\nrom = '{rom}'"));
        assert!(traced(&env.output("-vv print x", ""), "instruction").contains(&function_set));
    }
}

#[test]
fn a_print_crosses_a_usb_bridge_that_takes_only_short_messages() {
    for config in ["[i2c]", "[i2c]\nexpander = 'mcp23008'"] {
        let env = TestEnv::with_config(config);
        assert_eq!(env.run("--sim=i2c-max=24 print héllo").glass()[0], "héllo");
        assert!(env.output("--sim=i2c-max=23 print x", "").status.code() == Some(1));
    }
}
