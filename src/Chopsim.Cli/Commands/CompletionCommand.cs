using System.CommandLine;
using Chopsim.Amplifiers.Catalog;

namespace Chopsim.Cli.Commands;

internal sealed class CompletionCommand : CliCommand
{
    private readonly Argument<string> shell = new("SHELL") { Description = "bash, zsh or fish." };

    public CompletionCommand() : base("completion", "Print a script that completes commands, options and amplifiers' names.") =>
        Add(shell);

    public override IReadOnlyList<string> Examples => ["chopsim completion bash"];

    public override ExitCode Run(Invocation call)
    {
        (string Name, string Words)[] commands = [.. Application.Commands().Select(command => (command.Name, Words(command)))];
        call.Out.WriteLine(call.Value(shell) switch
        {
            "bash" => Bash(commands),
            "zsh" => $"autoload -U +X bashcompinit && bashcompinit\n{Bash(commands)}",
            "fish" => string.Join('\n', commands.Select(command =>
                $"complete -c chopsim -n __fish_use_subcommand -f -a {command.Name}\n"
                + $"complete -c chopsim -n '__fish_seen_subcommand_from {command.Name}' -a '{command.Words}'")),
            string other => throw new InputException($"There is no completion for '{other}'. Choose bash, zsh or fish."),
        });
        return ExitCode.Done;
    }

    private static string Words(CliCommand command) =>
        string.Join(' ', command.Options.Select(option => option.Name).Append("--help")
            .Concat(command.Arguments.Any(each => each.Name is "AMPLIFIER" or "NAME")
                ? BuiltInAmplifier.All.Select(each => each.Name)
                : []));

    // An empty word, or one that matches nothing, is left to the shell's own completion of file names.
    private static string Bash((string Name, string Words)[] commands) => $$"""
        _chopsim() {
          local words="{{string.Join(' ', commands.Select(command => command.Name))}} --help --version"
          if ((COMP_CWORD > 1)); then
            [[ -n ${COMP_WORDS[COMP_CWORD]} ]] || return 0
            case ${COMP_WORDS[1]} in
        {{string.Join('\n', commands.Select(command => $"      {command.Name}) words=\"{command.Words}\" ;;"))}}
            esac
          fi
          COMPREPLY=($(compgen -W "$words" -- "${COMP_WORDS[COMP_CWORD]}"))
        }
        complete -o default -F _chopsim chopsim
        """;
}
