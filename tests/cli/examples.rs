//! Runs the scripts in `examples/` and the sample pages for `lcd watch` in `packaging/pages/`,
//! exactly as they are shipped.

use std::{
    fs,
    io::Write,
    net::{TcpListener, TcpStream},
    process::Command,
};

use crate::env::{Running, TestEnv, eventually, shipped};

/// Prepares to run `script` with the stubs in `tests/cli/machine` first on the `PATH`. They make
/// commands such as `hostname`, `date`, `df` and `mpc` print known values.
fn shell(env: &TestEnv, script: &str) -> Command {
    let mut command = env.program("sh");
    command.args(["-c", &format!("PATH='{}':$PATH; {script}", shipped("tests/cli/machine"))]);
    command
}

fn start(env: &TestEnv, example: &str, arguments: &str) -> Running {
    Running::of(&mut shell(env, &format!("'{}' {arguments}", shipped(example))))
}

const HOME_NETWORK: &str = "\
default via 192.0.2.1 dev wlan0 proto dhcp metric 600
172.17.0.0/16 dev docker0 proto kernel scope link src 172.17.0.1
192.0.2.0/24 dev wlan0 proto kernel scope link src 192.0.2.7 metric 600
";

/// Runs the sample script `page` for a panel of `cols` by `rows`, and returns the lines it prints.
fn sample(env: &TestEnv, page: &str, cols: usize, rows: usize) -> Vec<String> {
    env.write("lcd.toml", format!("[display]\nsize = '{cols}x{rows}'"));
    let page = shipped(&format!("packaging/pages/{page}"));
    let script = format!("COLUMNS={cols} LINES={rows} '{page}'");
    let printed = Running::of(&mut shell(env, &script)).finish();
    printed.0.lines().map(|line| line.trim_end().into()).collect()
}

#[test]
fn each_sample_page_fills_a_20x4_and_fits_smaller_panels() {
    for (cols, rows) in [(16, 1), (16, 2), (20, 4)] {
        let env = TestEnv::new();
        env.write("routes-4", HOME_NETWORK);
        let pages = ["10-host.1m", "20-clock.1m", "30-load.10s", "40-usage.1m"];
        let [host, clock, load, usage] = pages.map(|page| sample(&env, page, cols, rows));
        for lines in [&host, &clock, &load, &usage] {
            assert!(lines.len() == rows || rows == 1, "{lines:?}");
            for page in lines.chunks(rows) {
                assert!(!page.contains(&String::new()), "{page:?}");
                env.pipe("print --strict", page.join("\n"));
            }
        }
        assert_eq!(host[..2], ["kitchen", "192.0.2.7"]);
        assert!(load[0].starts_with("Load "));
        assert!(usage[0].starts_with("Mem ") && usage[0][7..].starts_with('%'), "{usage:?}");
        assert_eq!(usage[usage.len() / 2], format!("Disk100% {}", "█".repeat(cols - 9)));

        env.pipe("print", clock.join("\n"));
        let dots = env.run("show --format dots").0;
        env.run(&format!("print {} --align center 12:34", if rows > 1 { "--big" } else { "" }));
        assert_eq!(dots, env.run("show --format dots").0);
    }
}

#[test]
fn the_host_page_shows_the_address_that_the_network_would_use() {
    let docker = "172.17.0.0/16 dev docker0 proto kernel scope link src 172.17.0.1\n";
    let cable = "10.0.0.0/24 dev eth0 proto kernel scope link src 10.0.0.2";
    let vpn =
        "default dev wg0 scope link\n10.8.0.0/24 dev wg0 proto kernel scope link src 10.8.0.2\n";
    let ipv6 = "2: eth0    inet6 2001:db8::7/64 scope global dynamic \\ valid_lft 86400sec";
    for (routes, addresses, expected) in [
        (HOME_NETWORK.replacen('\n', &format!("\n{cable}\n"), 1), "", "192.0.2.7"),
        (format!("{vpn}{HOME_NETWORK}"), "", "192.0.2.7"),
        (format!("{docker}{cable}"), "", "10.0.0.2"),
        (format!("{cable} linkdown\n{docker}"), "", "No network"),
        (docker.into(), ipv6, "2001:db8::7"),
        (String::new(), "", "No network"),
    ] {
        let env = TestEnv::new();
        env.write("routes-4", &routes);
        env.write("addresses-6", addresses);
        let lines = sample(&env, "10-host.1m", 20, 4);
        assert_eq!((lines[1].as_str(), lines.len()), (expected, 4), "{routes}");
    }
}

#[test]
fn a_sample_page_leaves_out_what_it_cannot_learn() {
    let env = TestEnv::new();
    let script = format!("df() {{ false; }}; . '{}'", shipped("packaging/pages/40-usage.1m"));
    let printed = Running::of(&mut shell(&env, &script)).finish().0;
    assert!(printed.starts_with("Mem ") && printed.lines().count() == 1, "{printed}");
}

#[test]
fn the_status_screen_fills_every_row() {
    let env = TestEnv::new();
    start(&env, "examples/status.sh", "").finish();
    let rows = env.rows();
    assert_eq!(rows[0], "kitchen        12:34");
    assert!(rows[1].strip_prefix("Load ").unwrap().starts_with(|c: char| c.is_ascii_digit()));
    assert_eq!(rows[2..], ["Memory █████", "Disk   █████████████"]);
}

#[test]
fn the_clock_shows_the_time_in_big_digits() {
    let (env, reference) = (TestEnv::new(), TestEnv::new());
    reference.run("print --big --align center 12:34");
    let _clock = start(&env, "examples/clock.sh", "");
    let expected = reference.run("show --format dots").0;
    eventually("the time", || env.run("show --format dots").0 == expected);
}

#[test]
fn the_music_player_scrolls_both_its_rows() {
    let env = TestEnv::new();
    let _player = start(&env, "examples/music.sh", "");
    eventually("both rows to move", || {
        let rows = env.rows();
        rows[0].ends_with("Is Long") && rows[1].ends_with("Longer Still")
    });
}

#[test]
fn the_page_that_cron_keeps_is_shown() {
    let env = TestEnv::new();
    fs::create_dir_all(env.path("pages")).unwrap();
    fs::create_dir_all(env.path("my logs")).unwrap();
    start(&env, "examples/cron-page.sh", "pages/50-logs 'my logs'").finish();
    let printed = env.run("watch --dir pages --count 1 --page 1ms");
    assert!(printed.glass()[0] == "my logs" && printed.glass()[1].ends_with(" at 12:34"));
}

#[test]
fn the_log_tail_follows_its_file_below_a_title() {
    let env = TestEnv::new();
    env.write("my app.log", "one\ntwo\nthree\n");
    let _tail = start(&env, "examples/log-tail.sh", "'my app.log'");
    env.await_row(4, "three");
    let mut log = fs::File::options().append(true).open(env.path("my app.log")).unwrap();
    log.write_all(b"four\n").unwrap();
    env.await_row(4, "four");
    assert_eq!(env.rows(), ["     my app.log", "two", "three", "four"]);
}

#[test]
fn the_picture_in_the_readme_is_what_lcd_draws() {
    let env = TestEnv::new();
    start(&env, "examples/showcase.sh", "").finish();
    let picture = fs::read_to_string(shipped("docs/showcase.svg")).unwrap();
    assert!(env.run("show --format svg").0 == picture, "examples/showcase.sh says how to renew it");
}

#[test]
#[ignore = "it needs Debian's package lcdproc; .ci/run installs that and runs it"]
fn lcdprocs_own_client_reaches_the_panel_through_the_bridge() {
    let env = TestEnv::new();
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let _bridge = start(&env, "examples/lcdproc-bridge.sh", &port.to_string());
    eventually("LCDd", || TcpStream::connect(("127.0.0.1", port)).is_ok());

    let client = format!("exec lcdproc -f -c /dev/null -s 127.0.0.1 -p {port} C");
    let _client = Running::of(&mut shell(&env, &client));
    eventually("the CPU screen", || {
        let rows = env.rows();
        rows[1].starts_with("Usr") && rows[2].starts_with("Sys") && rows[3].ends_with("100%")
    });
}
