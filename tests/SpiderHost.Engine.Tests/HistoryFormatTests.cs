using SpiderHost.Engine.History;
using SpiderHost.Engine.Scraping.Files;

namespace SpiderHost.Engine.Tests;

public sealed class HistoryFormatTests : IDisposable
{
    private static readonly string Samples = $"{Needs.Repository}/tests/Stores";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_stored_snapshot_is_written_again_to_the_letter()
    {
        var stored = Directory.GetFiles($"{Samples}/version-3", "*.job", SearchOption.AllDirectories).Single();
        Snapshot.Read(stored).Write(_folder["again.job"]);
        Assert.Equal(File.ReadAllText(stored), _folder.Read("again.job"));
    }

    [Theory]
    [InlineData("{")]
    [InlineData("[]")]
    [InlineData("""{"version":1}""")]
    [InlineData("""{"version":2,"jobId":"a","jobLocation":"b","started":"2026-01-01T00:00:00Z"}""")]
    [InlineData("""{"version":1,"jobId":"a","jobLocation":"b","started":"2026-01-01T00:00:00Z","changes":7}""")]
    public void A_damaged_or_newer_snapshot_is_refused_by_name(string json) =>
        Assert.Contains(
            "baseline.json",
            Assert.Throws<UsageException>(() => Snapshot.Read(_folder.Write("baseline.json", json))).Message
        );

    [Fact]
    public void Stored_notes_on_downloaded_files_are_read()
    {
        const string Path = "s3://bucket/report.pdf";
        var sources = new FileSources($"{Samples}/version-1/files");

        Assert.Equal("0123456789abcdef", sources.Of(new StoredFile(Path, 1234, default)));
        Assert.Equal(
            (new ServedFile(Path, "Report é.pdf", "application/pdf") { ETag = "\"v1\"" }, 1234),
            sources.FindServed(Path, "0123456789abcdef")
        );
    }
}
