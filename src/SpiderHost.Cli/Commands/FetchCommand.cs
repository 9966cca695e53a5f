using System.CommandLine;
using SpiderHost.Cli.Reporting;
using SpiderHost.Formatting;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

internal sealed class FetchCommand : PageCommand
{
    private readonly Argument<string> _url = new("URL") { Description = "The page." };
    private readonly Option<bool> _headers = new("--headers")
    {
        Description = "Prints the redirects, the status and the headers before the body.",
    };
    private readonly Option<bool> _redirects = new("--redirects")
    {
        Description = "Prints the redirects and the status before the body.",
    };
    private readonly Option<bool> _markdown = new("--markdown")
    {
        Description = "Prints the page's title and main text as Markdown, in place of its body.",
    };

    public FetchCommand(Terminal terminal)
        : base(
            "fetch",
            "Prints a page as a spider would receive it.",
            "fetch https://books.toscrape.com/ --headers",
            terminal
        ) => AddAll(_url, _headers, _redirects, _markdown);

    protected override string UrlOf(ParseResult parsed) => parsed.GetRequiredValue(_url);

    protected override async Task<ExitCode> Run(ParseResult parsed, string? url, Func<Request, Task<Response>> download)
    {
        Response response;
        try
        {
            response = await download(new Request(url!));
        }
        catch (Exception error) when (error is FetchException or DropException)
        {
            Terminal.WriteLine($"Failed: {error.Message}");
            return ExitCode.NotToBeTrusted;
        }

        if (parsed.GetValue(_headers) || parsed.GetValue(_redirects))
        {
            var headers = parsed.GetValue(_headers) ? response.Headers.Select(line => $"{line.Key}: {line.Value}") : [];
            Terminal.Print(
                string.Join(
                    '\n',
                    [
                        .. response.Redirects.Select(hop => $"{hop.Status} {hop.Url}"),
                        response.ToString(),
                        .. headers,
                        "",
                    ]
                )
            );
        }
        var isSuccess = response.Status is >= 200 and < 300;
        if (parsed.GetValue(_markdown) && isSuccess)
            return PrintArticle(response);
        if (!parsed.GetValue(_markdown))
            await PrintBody(response);
        if (isSuccess)
            return ExitCode.Finished;
        Terminal.WriteLine($"The status is {response.Status}, so a spider's callback would not get this page.");
        return ExitCode.NotToBeTrusted;
    }

    private async Task PrintBody(Response response)
    {
        if (Console.IsOutputRedirected)
            await Console.OpenStandardOutput().WriteAsync(response.Body);
        else
            Terminal.Print(response.Text.ReplaceLineEndings("\n"));
    }

    private ExitCode PrintArticle(Response response)
    {
        if (response.Article() is not { } article)
        {
            Terminal.WriteLine(
                $"{response.Url} has no main text. "
                    + (
                        response.IsMarkup && !response.Tree.IsXml
                            ? "For a list, run the spider 'articles'. If a script adds the text, add --render."
                            : "It is not an HTML page. For a feed or a sitemap, run the spider 'articles' on it."
                    )
            );
            return ExitCode.NotToBeTrusted;
        }

        var title = MarkdownEscapes.Heading(MarkdownConverter.FromText(article.Title ?? ""), level: 1);
        Terminal.Print($"{title}\n\n{article.Markdown}".TrimStart('\n'));
        return ExitCode.Finished;
    }
}
