//! Runs the scripts in `examples/` and the sample pages for `lcd watch` in `packaging/pages/`,
//! exactly as they are shipped.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    net::{TcpListener, TcpStream},
    process::Command,
    thread,
};

use crate::env::{Running, TestEnv, eventually, shipped};

/// Prepares to run `script` with the stubs in `tests/cli/machine` first on the `PATH`. They make
/// commands such as `hostname`, `date` and `df` print known values.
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
fn the_host_page_prefers_a_real_address_to_a_link_local_or_a_deprecated_one() {
    let link_local = "169.254.0.0/16 dev eth0 proto kernel scope link src 169.254.9.9\n";
    let wifi = "192.0.2.0/24 dev wlan0 scope link  src 192.0.2.7\n";
    let unplugged = format!(
        "default via 10.0.0.1 dev eth0\n10.0.0.0/24 dev eth0 scope link  src 10.0.0.2\n{wifi}"
    );
    let links = "2: eth0@if7: <NO-CARRIER,BROADCAST,UP> mtu 1500\n3: wlan0: <BROADCAST,UP,LOWER_UP> mtu 1500";
    let alone = "default via 172.31.1.1 dev eth0 onlink\n\
                 local 127.0.0.1 dev lo table local scope host src 127.0.0.1\n\
                 local 203.0.113.5 dev eth0 table local scope host src 203.0.113.5";
    let other_table =
        format!("default via 10.0.0.1 dev eth1 table 100 src 10.0.0.2\n{HOME_NETWORK}");
    let ipv6 = "2: eth0    inet6 2001:db8::1/64 scope global deprecated dynamic\n\
                2: eth0    inet6 2001:db8::2/64 scope global temporary dynamic\n\
                2: eth0    inet6 2001:db8::3/64 scope global dynamic mngtmpaddr";
    for (routes, file, expected) in [
        (format!("default dev eth0 scope link\n{link_local}{wifi}"), ("links", ""), "192.0.2.7"),
        (link_local.into(), ("links", ""), "169.254.9.9"),
        (link_local.into(), ("addresses-6", ipv6), "2001:db8::3"),
        (alone.into(), ("links", ""), "203.0.113.5"),
        (other_table, ("links", ""), "192.0.2.7"),
        (unplugged, ("links", links), "192.0.2.7"),
    ] {
        let env = TestEnv::new();
        env.write("routes-4", &routes);
        env.write(file.0, file.1);
        assert_eq!(sample(&env, "10-host.1m", 20, 4)[1], expected, "{routes}");
    }
}

#[test]
fn each_sample_page_makes_a_page_on_every_size() {
    for (cols, rows) in [(8, 1), (8, 2), (9, 2), (10, 4), (12, 2), (24, 2), (40, 4)] {
        let env = TestEnv::new();
        for page in ["10-host.1m", "20-clock.1m", "30-load.10s", "40-usage.1m"] {
            assert!(!sample(&env, page, cols, rows).concat().is_empty(), "{page} on {cols}x{rows}");
        }
    }
}

#[test]
fn the_load_page_shows_the_thermal_zone_of_the_cpu() {
    let page = fs::read_to_string(shipped("packaging/pages/30-load.10s")).unwrap();
    for (types, expected) in [
        (&["gpu-thermal", "ve-thermal", "cpu-thermal", "ddr-thermal"][..], "CPU  42°C"),
        (&["acpitz", "x86_pkg_temp"], "CPU  41°C"),
        (&["soc-thermal", "gpu-thermal"], "CPU  40°C"),
        (&["gpu-thermal"], "Up"),
    ] {
        let env = TestEnv::new();
        for (zone, name) in types.iter().enumerate() {
            fs::create_dir(env.path(&format!("thermal_zone{zone}"))).unwrap();
            env.write(&format!("thermal_zone{zone}/type"), format!("{name}\n"));
            env.write(&format!("thermal_zone{zone}/temp"), format!("4{zone}000\n"));
        }
        let printed =
            Running::of(&mut shell(&env, &page.replace("/sys/class/thermal/", ""))).finish();
        assert!(
            printed.0.lines().nth(1).unwrap().starts_with(expected),
            "{types:?}: {}",
            printed.0
        );
    }
}

#[test]
fn the_manuals_page_for_a_file_from_cron_fails_once_that_is_old() {
    let manual = fs::read_to_string(shipped("docs/display.md")).unwrap();
    let page = manual.lines().find(|line| line.contains("-mmin")).unwrap().replace("/var/lib/", "");
    let env = TestEnv::new();
    env.write("backup.txt", "Backup done");
    assert_eq!(Running::of(&mut shell(&env, &page)).finish().0, "Backup done");
    let output =
        Running::of(&mut shell(&env, &format!("touch -t 202001010000 backup.txt; {page}")))
            .output();
    assert!(!output.status.success() && output.stdout.is_empty());
}

/// Starts a server on localhost that gives one request `reply`, or with `None` never answers.
/// Returns its address.
fn serve_once(reply: Option<(&'static str, &'static str)>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        let mut request = BufReader::new(stream.try_clone().unwrap()).lines().map_while(Result::ok);
        request.find(|line| line.is_empty() && reply.is_some());
        if let Some((status, body)) = reply {
            write!(stream, "HTTP/1.0 {status}\r\n\r\n{body}").unwrap();
        }
    });
    format!("http://{address}")
}

#[test]
#[ignore = "it needs curl; .ci/run installs that and runs it"]
fn the_weather_page_shows_a_good_reply_and_fails_on_any_other() {
    let page = fs::read_to_string(shipped("examples/50-weather.30m")).unwrap();
    for (reply, expected) in [
        (Some(("200 OK", "-3°C Light snow")), Ok("-3°C\nLight snow\n")),
        (Some(("503 Service Unavailable", "<html>Sorry</html>")), Err("503")),
        (Some(("200 OK", "<html>Please log in</html>")), Err("not a temperature")),
        (None, Err("timed out")),
    ] {
        let mut page = page.replace("https://wttr.in", &serve_once(reply));
        if reply.is_none() {
            page = page.replace("--max-time 10", "--max-time 0.2");
        }
        let output = Running::of(&mut shell(&TestEnv::new(), &page)).output();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected.unwrap_or(""));
        assert_eq!(output.status.success(), expected.is_ok(), "{stderr}");
        assert!(stderr.contains(expected.err().unwrap_or("")), "{stderr}");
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

    let env = TestEnv::with_config("[display]\nsize = '16x2'");
    start(&env, "examples/status.sh", "").finish();
    assert_eq!(env.rows()[0], "kitchen    12:34");
    assert!(env.rows()[1].split(' ').skip(1).all(|load| load.len() > 3), "{:?}", env.rows());
}

#[test]
fn the_status_screen_works_in_another_language() {
    for variable in ["LANG", "LC_ALL"] {
        let env = TestEnv::new();
        let script = shipped("examples/status.sh");
        Running::of(shell(&env, &format!("'{script}'")).env(variable, "de_DE.UTF-8")).finish();
        assert_eq!(env.rows()[2], "Memory █████");
    }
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

    log.write_all(b"Dec  4 06:35:38 pi cron: five\n").unwrap();
    log.write_all(b"2026-12-04T06:35:38.123456+01:00 pi sshd: six\n").unwrap();
    env.await_row(4, "sshd: six");
    assert_eq!(env.rows()[2], "cron: five");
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
