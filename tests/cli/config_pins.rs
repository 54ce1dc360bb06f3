//! `lcd config --pins`, for a bare panel that is wired from another guide.

use crate::env::TestEnv;

/// Returns the settings under `[gpio]` in `config`, without their comments.
fn gpio_settings(config: &str) -> String {
    let lines = config.lines().skip_while(|&line| line != "[gpio]").skip(1);
    let settings = lines.take_while(|line| !line.starts_with('#'));
    settings.map(|line| line.split('#').next().unwrap().trim()).collect::<Vec<_>>().join(", ")
}

#[test]
fn the_pins_go_into_a_config_that_works() {
    let numbers = "rs = 7, e = 8, d4 = 25, d5 = 24, d6 = 23, d7 = 18";
    for (pins, settings) in [
        ("7,8,25,24,23,18", numbers),
        ("'7, 08, 25, 24, 23, 18'", numbers),
        ("7, 8, 25, 24, 23, 18", numbers),
        (
            r#"PIN26,PA12,"GPIO25",gpio1_c7,gpiochip1:3,P8_11"#,
            r#"rs = "PIN26", e = "PA12", d4 = "GPIO25", d5 = "gpio1_c7", d6 = "gpiochip1:3", d7 = "P8_11""#,
        ),
    ] {
        let config = TestEnv::new().run(&format!("config --pins {pins} --size 16x2")).0;
        assert_eq!(gpio_settings(&config), settings);
        assert_eq!(TestEnv::with_config(config).run("print --row 2 hello").glass(), ["", "hello"]);
    }
    let env = TestEnv::new();
    assert_eq!(env.run("config --pins 25,24,23,17,18,22").0, env.run("config").0);
}

#[test]
fn pins_that_cannot_be_right_are_refused_and_write_no_file() {
    let env = TestEnv::new();
    for (flags, reason) in [
        ("7,8,25,24,23", "has 5"),
        ("7,27,8,25,24,23,18", "has 7"),
        ("7,8,25,24,23,7", "RS and D7"),
        ("PA12,pa12,25,24,23,18", "RS and E"),
        ("7,8,25,24,GPIO8,18", "E and D6"),
        ("7,8,25,PIN26,23,18", "RS and D5"),
        ("7,,25,24,23,18", "E cannot be"),
        ("7,8,-1,24,23,18", "D4 cannot be `-1`"),
        (r#"7,8,25,24,23,a"b"#, "D7 cannot be"),
        ("rs=7,e=8,25,24,23,18", "RS cannot be `rs=7`"),
        ("lcd(7,8,25,24,23,18)", "RS cannot be"),
        ("7,board.D8,25,24,23,18", "E cannot be"),
        ("wpi11,8,25,24,23,18", "wiringPi"),
        ("7,8,25,24,23,18 --size 40x4", "second enable"),
        ("7,8,25,24,23,18 --i2c", "cannot be used with '--i2c'"),
        ("7,8,25,24,23,18 --board grove", "cannot be used with '--board"),
    ] {
        env.refuses(&format!("config --output new.toml --pins {flags}"), reason);
        assert!(!env.path("new.toml").exists(), "{flags}");
    }
}

#[test]
fn the_lines_that_a_config_suggests_are_not_among_the_pins() {
    let is_setting = |line: &&str| line.starts_with('[') || line.contains(" = ");
    for module in ["PC1602", "LT-2004C"] {
        // The first two are the same lines of a Raspberry Pi.
        let configs = ["27,12,13,19,26,5", "PIN13,GPIO12,PIN33,gpio19,PIN37,5", "6,16,20,21,12,26"]
            .map(|pins| TestEnv::new().run(&format!("config --module {module} --pins {pins}")).0);
        assert_eq!(
            configs[0].split_once("# rw").unwrap().1,
            configs[1].split_once("# rw").unwrap().1
        );
        for config in configs {
            assert!(!config.contains("\n[backlight]"), "only the given lines are driven: {config}");
            let mut uncommented = String::new();
            for line in config.lines().filter(|line| !line.contains("split")) {
                // Only a bare number can be compared with the panel's lines without a chip.
                let line = line.strip_prefix("# ").filter(is_setting).unwrap_or(line);
                uncommented += &(line.replace("\"GPIO", "\"") + "\n");
            }
            assert_eq!(TestEnv::with_config(uncommented).run("print hello").glass()[0], "hello");
        }
    }
}
