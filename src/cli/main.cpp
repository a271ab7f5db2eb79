#include "cli/command_line.hpp"

int main(int count, char** arguments) { return spate::cli::run_command_line(count, arguments); }
