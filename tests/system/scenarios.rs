//! What a user does with the package, and what the panel must then show.

use std::fs;

use lcd_system_test::Guest;

const ON_GPIO: &str = "[display]\nsize = 16x2";
const ON_I2C: &str = "[display]\nsize = 16x2\n[i2c]\naddress = 0x3f";
const PLATE: &str = "[display]\nsize = 16x2\n[i2c]\nboard = adafruit-plate";
/// The host page. The guest has no network.
const FIRST_PAGE: &str = "kitchen|No network";
/// The set-up that works with every earlier release. Those before 0.4.0 have no `--output`.
const CONFIG_BY_PIPE: &str =
    "lcd config --size 16x2 | sudo tee /etc/lcd.toml; lcd print --row 2 hello";
const BLANK: [&str; 2] = ["", ""];

/// The block of code in `language` that has `words` in it, in that page of the manual.
fn block(page: &str, language: &str, words: &str) -> String {
    let text = fs::read_to_string(format!("{}/../../{page}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut blocks =
        text.split("```").filter_map(|part| part.strip_prefix(language)?.strip_prefix('\n'));
    blocks.find(|block| block.contains(words)).unwrap().into()
}

/// The README's commands that follow the build. The guest is given the package ready built.
fn install() -> String {
    block("README.md", "sh", "packaging/build").split_once("packaging/build\n").unwrap().1.into()
}

fn print_on_gpio() -> String {
    block("README.md", "sh", "--pins")
}

fn print_on_i2c() -> String {
    block("README.md", "sh", "lcd config --i2c")
}

fn start_the_unit() -> String {
    block("README.md", "sh", "systemctl enable")
}

/// Runs the manual's commands up to the first text, and then starts the status display.
fn set_up(guest: &mut Guest, install: &str, print: &str) {
    guest.user(install);
    guest.user(print);
    assert_eq!(guest.board().panels[0].rows(), ["", "hello"]);
    guest.user(&start_the_unit());
    guest.shows("kitchen|");
}

/// Makes the unit show one page with a fixed text, and nothing else.
fn show_only(guest: &mut Guest, script: &str) {
    guest.root(&format!(
        "rm -f /etc/lcd.d/*\ncat >/etc/lcd.d/page <<'EOF'\n#!/bin/sh\n{script}\nEOF\n\
         chmod +x /etc/lcd.d/page\nsystemctl restart lcd-watch"
    ));
}

/// Tests `busy` and `show --read` with good wiring, and then with D5 broken.
fn read_the_panel(guest: &mut Guest) {
    guest.user("lcd print --row 1 'Read this'; lcd print --row 2 back");
    assert_eq!(guest.user("lcd show --read | tr -d ' '"), "Readthis\nback\n");
    assert!(guest.user("lcd busy").ends_with("no fault found\n"));
    guest.shows("Read this|back");

    guest.board().panels[0].set_conditions("stuck=d5:1");
    let (status, report) = guest.attempt("lcd busy");
    assert!(status == 3 && report.contains("fault: D5, pin 12 of the panel"), "{report}");
    let (status, message) = guest.attempt("lcd show --read");
    assert!(status == 1 && message.contains("`lcd busy`"), "{message}");
    guest.board().panels[0].set_conditions("");
    guest.user("lcd print Mended");
    guest.shows("Mended|");
}

fn stop_the_unit(guest: &mut Guest) {
    guest.root("systemctl stop lcd-watch");
    assert_eq!(guest.board().panels[0].rows(), BLANK);
    assert!(guest.root("lcd doctor").contains("lcd-watch is enabled but stopped"));
}

#[test]
fn a_panel_on_gpio_from_the_readme_on() {
    let mut guest = Guest::boot(&[ON_GPIO]);
    set_up(&mut guest, &install(), &print_on_gpio());
    guest.shows(FIRST_PAGE);
    guest.shows("Load ");
    guest.shows("Mem ");
    let report = guest.user("sudo lcd doctor");
    assert!(report.contains("lcd-watch is running, and starts at boot"), "{report}");
    assert!(report.contains("journalctl -u lcd-watch"), "{report}");

    guest.reboot();
    guest.shows(FIRST_PAGE);
    assert!(!guest.log().contains("lcd: "), "{}", guest.log());

    // An ordinary user prints beside the running unit.
    show_only(&mut guest, "echo $COLUMNS columns");
    guest.shows("16 columns|");
    guest.user("lcd print --row 2 from pi");
    guest.shows("16 columns|from pi");
    let hint = guest.user("script -qec 'lcd print --row 2 again' /dev/null");
    assert!(hint.contains("`lcd watch` has these cells"), "{hint}");

    // The running unit follows a new config, and keeps it when the next one is bad.
    guest.root("sed -i 's/^size = .*/size = \"12x2\"/' /etc/lcd.toml");
    guest.shows("12 columns|");
    guest.root("sed -i 's/^size = .*/size = \"big\"/' /etc/lcd.toml");
    guest.logs("keeping the old config");
    guest.root("sed -i 's/^size = .*/size = \"16x2\"/' /etc/lcd.toml");
    guest.shows("16 columns|");

    a_chip_vanishes_and_one_with_the_named_lines_comes_late(&mut guest);
    pages_have_the_rights_that_they_need_and_no_more(&mut guest);

    stop_the_unit(&mut guest);
    a_page_cleans_up_when_the_unit_stops(&mut guest);
    guest.root("sed -i 's/^# rw =/rw =/; s/^# reads =/reads =/' /etc/lcd.toml");
    read_the_panel(&mut guest);
}

fn a_chip_vanishes_and_one_with_the_named_lines_comes_late(guest: &mut Guest) {
    const REMOVE_CHIP: &str = "echo virtio0 >/sys/bus/virtio/drivers/gpio_virtio/unbind";
    const ADD_CHIP: &str = "echo virtio0 >/sys/bus/virtio/drivers/gpio_virtio/bind; udevadm settle";
    guest.root(REMOVE_CHIP);
    guest.board().panels[0].set_conditions("power-cycle");
    guest.logs("still trying");
    guest.root(ADD_CHIP);
    guest.shows("16 columns|");

    // The unit starts while there is a chip, but none with the lines that the config names.
    guest.root(&format!("systemctl stop lcd-watch; {REMOVE_CHIP}"));
    guest.board().line_prefix = "MISC";
    guest.root(ADD_CHIP);
    guest.root(r#"sed -i -E 's/^(rs|e|d[4-7]) = ([0-9]+)/\1 = "GPIO\2"/' /etc/lcd.toml"#);
    guest.root("systemctl start lcd-watch");
    guest.logs("no chip has a line named");
    guest.board().line_prefix = "GPIO";
    guest.root(&format!("{REMOVE_CHIP}; {ADD_CHIP}"));
    guest.shows("16 columns|");
}

fn pages_have_the_rights_that_they_need_and_no_more(guest: &mut Guest) {
    // The keyboard's Caps Lock light stands in for a backlight, and virtual consoles for the
    // devices of a Raspberry Pi.
    guest.root(
        "printf '%s\\n' '[backlight]' \"led = $(basename /sys/class/leds/*capslock)\" >>/etc/lcd.toml\n\
         mknod -m 660 /dev/vcio_gencmd c 7 0; chgrp video /dev/vcio_gencmd\n\
         groupadd spi; mknod -m 660 /dev/spidev0.0 c 7 1; chgrp spi /dev/spidev0.0",
    );
    show_only(
        guest,
        "can() { if sh -c \"$2\" >/dev/null 2>&1; then printf '%s ' $1; fi; }\n\
         can ping 'ping -c 1 127.0.0.1'; can led 'lcd backlight on'; can cwd 'mkfifo .f && rm .f'\n\
         can tty ': >/dev/ttyS0'; can etc 'touch /etc/lcd.d/x'; can keys ': </dev/input/event0'\n\
         can packet 'perl -e \"socket(S, 17, 3, 0) or die\"'; echo\n\
         can vcio ': </dev/vcio_gencmd'; can spi ': </dev/spidev0.0'; echo end",
    );
    guest.shows("ping led cwd|end");
    assert_eq!(guest.root("cat /sys/class/leds/*capslock/brightness"), "1\n");
    let (_, refusal) = guest.attempt("su - pi -c 'lcd backlight off'");
    assert!(refusal.contains("usermod -aG input pi"), "brightness-udev has the LED: {refusal}");

    let spi = block("docs/display.md", "ini", "spidev");
    guest.root(&format!(
        "mkdir /etc/systemd/system/lcd-watch.service.d; cd /etc/systemd/system/lcd-watch.service.d\n\
         cp /usr/share/doc/lcd/examples/vcgencmd.conf .; printf '{spi}' >spi.conf\n\
         systemctl daemon-reload; systemctl restart lcd-watch"
    ));
    guest.shows("ping led cwd|vcio spi end");
}

fn a_page_cleans_up_when_the_unit_stops(guest: &mut Guest) {
    show_only(
        guest,
        "trap 'sleep 0.2 && rmdir /run/lcd/lock; exit' TERM; mkdir /run/lcd/lock; sleep 50 & wait",
    );
    guest.root("until [ -d /run/lcd/lock ]; do sleep 0.1; done; systemctl stop lcd-watch");
    guest.root("[ ! -d /run/lcd/lock ]");
}

#[test]
fn a_panel_on_i2c_from_the_readme_on() {
    let mut guest = Guest::boot(&[ON_I2C]);
    set_up(&mut guest, &install(), &print_on_i2c());
    guest.shows(FIRST_PAGE);

    // This is how Ubuntu's own rule hands out the devices.
    guest.root(
        "echo 'SUBSYSTEM==\"i2c-dev\", GROUP=\"dialout\", MODE=\"0660\"' >/etc/udev/rules.d/60-gpio.rules\n\
         usermod -aG dialout pi",
    );
    reboot_with_messages_and_a_late_panel(&mut guest);
    guest.shows(FIRST_PAGE);
    assert_eq!(guest.root("stat -c %G /dev/i2c-1"), "dialout\n");

    show_only(&mut guest, "echo steady");
    guest.shows("steady|");
    guest.user("lcd print --row 2 from pi");
    guest.shows("steady|from pi");

    guest.board().is_plugged_in = false;
    guest.logs("nothing answers at address 0x3f");
    guest.board().panels[0].set_conditions("power-cycle");
    guest.board().is_plugged_in = true;
    guest.shows("steady|from pi");
    guest.logs("the panel works again");

    stop_the_unit(&mut guest);
    read_the_panel(&mut guest);

    guest.root("echo mistake >>/etc/lcd.toml; systemctl start lcd-watch");
    guest.logs("Failed with result");
    assert!(guest.attempt("lcd doctor").1.contains("lcd-watch has failed"));
}

fn reboot_with_messages_and_a_late_panel(guest: &mut Guest) {
    guest.user(&block("docs/display.md", "sh", "lcd-boot"));
    guest.root("until systemctl show -P SubState lcd-boot | grep -qx exited; do sleep 0.1; done");
    guest.pause_boots_after("lcd-boot.service");
    assert_eq!(guest.go_down(), ["Shutting down", ""]);
    guest.board().is_plugged_in = false;
    // A unit that made the boot wait for the panel would have given up before the pause, and one
    // that starts after basic.target cannot print during it.
    guest.await_pause();
    guest.await_that("a second try", |guest| guest.board().missed_messages >= 2);
    guest.board().is_plugged_in = true;
    guest.await_that("Starting", |guest| guest.board().panels[0].rows() == ["Starting", ""]);
    guest.resume_boot();
    assert_eq!(guest.root("ls /run/lcd"), "lcd-i2c-1-3f\n", "both units have the same record");
}

#[test]
fn renamed_pages_keep_their_edits_and_deletions_and_a_purge_leaves_only_the_users_files() {
    let mut guest = Guest::boot(&[ON_GPIO]);
    set_up(&mut guest, "sudo dpkg -i old-page-names.deb", CONFIG_BY_PIPE);
    guest.root("printf '#!/bin/sh\\necho my own load\\n' >/etc/lcd.d/30-load; rm /etc/lcd.d/20-clock; echo mine >/etc/lcd.d/50-mine");

    let pages = "10-host.1m\n30-load\n40-usage.1m\n50-mine\n";
    guest.user(&install());
    assert_eq!(guest.root("ls -A /etc/lcd.d"), pages);
    let program = guest.root("readlink /proc/$(systemctl show -P MainPID lcd-watch)/exe");
    assert_eq!(program, "/usr/bin/lcd\n", "the unit has been restarted");
    guest.shows(FIRST_PAGE);
    guest.shows("my own load|");
    guest.shows("mine|");
    guest.user("sudo dpkg -i target/dist/lcd_*_amd64.deb");
    assert_eq!(guest.root("ls -A /etc/lcd.d"), pages, "the next upgrade brings nothing back");

    guest.user("sudo apt purge -y lcd");
    assert_eq!(guest.board().panels[0].rows(), BLANK);
    let left = guest.root(
        "find /etc /usr/bin /usr/lib /run -path /run/systemd -prune -o -regextype egrep \
 -regex '.*lcd(|\\.d/.*|\\.[^/]*|-watch.*)' ! -name '*.ko' ! -name '*.so' -print | sort",
    );
    assert_eq!(left, "/etc/lcd.d\n/etc/lcd.d/50-mine\n/etc/lcd.toml\n");
}

#[test]
fn an_upgrade_from_the_last_release_and_a_reinstallation_keep_the_display() {
    let mut guest = Guest::boot(&[ON_GPIO]);
    set_up(&mut guest, "sudo dpkg -i last-release.deb", CONFIG_BY_PIPE);
    guest.root(
        "cd /etc/lcd.d; printf '#!/bin/sh\\necho my own clock\\n' >20-clock.1m; rm 40-usage.1m",
    );

    guest.user(&install());
    let pages = "10-host.1m\n20-clock.1m\n30-load.10s\n";
    assert_eq!(guest.root("ls -A /etc/lcd.d"), pages);
    let program = guest.root("readlink /proc/$(systemctl show -P MainPID lcd-watch)/exe");
    assert_eq!(program, "/usr/bin/lcd\n", "the unit has been restarted");
    guest.shows("my own clock|");

    guest.user("sudo apt remove -y lcd");
    assert_eq!(guest.board().panels[0].rows(), BLANK);
    guest.user(&install());
    guest.reboot();
    guest.shows("my own clock|");
    assert_eq!(guest.root("ls -A /etc/lcd.d"), pages);
}

#[test]
fn the_tarball_drives_adafruits_plate_and_changes_no_existing_directory() {
    let mut guest = Guest::boot(&[PLATE]);
    let modes = "stat -c '%a %U %G' / /etc /usr /usr/bin /usr/share/man";
    let before = guest.root(&format!("chgrp staff /usr/bin; chmod 2775 /usr/share/man; {modes}"));
    let unpack = format!("cd target/dist\n{}", block("docs/installing.md", "sh", "tar -"));
    set_up(&mut guest, &unpack, &print_on_i2c());
    assert_eq!(guest.root(modes), before);
    guest.shows(FIRST_PAGE);
    assert!(!guest.log().contains("lcd: "), "{}", guest.log());
}

#[test]
fn a_timer_keeps_two_readings_fresh_and_they_go_stale_when_it_stops() {
    let mut guest = Guest::boot(&[ON_GPIO]);
    guest.user(&install());
    guest.user(CONFIG_BY_PIPE);
    // The guest is slow, so a reading may grow this old before the timer has run again.
    let script = block("docs/display.md", "sh", "/proc/loadavg").replace("3m", "20s");
    let service = block("docs/display.md", "ini", "KillMode");
    guest.root(&format!(
        "cd /usr/local/bin; cat >readings <<'EOF'\n{script}EOF\n\
         printf '#!/bin/sh\\necho >>/run/runs; wc -l </run/runs\\n' >sensor; chmod +x readings sensor\n\
         cd /etc/systemd/system; cat >readings.service <<'EOF'\n{service}EOF\n\
         printf '[Timer]\\nOnActiveSec=1\\nOnUnitInactiveSec=3\\nAccuracySec=1\\n' >readings.timer\n\
         systemctl daemon-reload; systemctl start readings.timer"
    ));
    let runs = |guest: &Guest| {
        let rows = guest.board().panels[0].rows();
        assert!(rows.iter().all(|row| row != "--"), "{rows:?}");
        rows[1].strip_prefix("Temp").and_then(|count| count.trim().parse().ok()).unwrap_or(0)
    };
    guest.await_that("more runs than a reading lasts", |guest| runs(guest) >= 8);
    guest.shows("Load ");

    guest.root("systemctl stop readings.timer");
    guest.shows("--|--");
    guest.root("while grep -qx lcd /proc/[0-9]*/comm; do sleep 0.1; done");
}
