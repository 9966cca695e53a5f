using System.CommandLine;
using SpiderHost.Cli.Reporting;
using SpiderHost.Hosting;
using SpiderHost.Loading.Shell;

namespace SpiderHost.Cli.Commands;

internal sealed class ShellCommand : PageCommand
{
    private readonly Argument<string?> _url = new("URL")
    {
        Description = "The page to load as response.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public ShellCommand(Terminal terminal)
        : base(
            "shell",
            "Opens a C# prompt with a page in response. fetch(url) loads another. It also reads piped input.",
            "shell https://books.toscrape.com/",
            terminal
        ) => Add(_url);

    protected override string? UrlOf(ParseResult parsed) => parsed.GetValue(_url);

    protected override async Task<ExitCode> Run(ParseResult parsed, string? url, Func<Request, Task<Response>> download)
    {
        var globals = new ShellGlobals(download);
        var isPiped = Console.IsInputRedirected;
        var exitCode = Load(globals, url);
        if (!isPiped)
            Terminal.WriteLine("Try response.Css(\"h1\").Text() or fetch(\"/other\"). Ctrl-D or exit ends.");

        var shell = new ScriptShell(globals);
        while (ReadCode(isPiped) is { } code && code.Trim() is not ("exit" or "quit"))
        {
            try
            {
                if (await shell.Evaluate(code) is { } shown)
                    Terminal.Print(shown);
            }
            catch (UsageException error)
            {
                Terminal.WriteLine(error.Message);
                exitCode = ExitCode.NotToBeTrusted;
            }
        }
        return isPiped ? exitCode : ExitCode.Finished;
    }

    private static string? ReadCode(bool isPiped)
    {
        string? code = null;
        do
        {
            if (!isPiped)
                Console.Error.Write(code is null ? "> " : ". ");
            if (Console.ReadLine() is not { } line)
                return code;
            code = code is null ? line.TrimStart('\uFEFF') : $"{code}\n{line}";
        } while (!ScriptShell.IsComplete(code));
        return code;
    }

    private ExitCode Load(ShellGlobals globals, string? url)
    {
        try
        {
            if (url is not null)
                Terminal.WriteLine($"response: {globals.fetch(url)}");
            return ExitCode.Finished;
        }
        catch (Exception error) when (error is FetchException or DropException)
        {
            Terminal.WriteLine($"Failed: {error.Message}");
            return ExitCode.NotToBeTrusted;
        }
    }
}
