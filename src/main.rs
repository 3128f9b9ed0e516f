fn main() -> std::process::ExitCode {
    glepfix::run()
}
