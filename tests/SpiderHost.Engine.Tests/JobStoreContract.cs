using System.Text;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

/// <summary>What every job store must do.</summary>
public abstract class JobStoreContract : TempFolder
{
    private JobStore _store;

    private protected JobStore Store => _store ??= Open();

    private protected Secrets Secrets { get; } = new(name => name == "PW" ? "hunter22" : null);

    private string[] Items => [.. Store.ReadItems(0, Store.LastItemId).Where(item => item.IsCurrent).Select(TextOf)];

    [Fact]
    public void A_key_is_queued_once_and_a_request_with_none_always()
    {
        var batch = Queue(Request("a", key: 1), Request("b", key: 1), Request("c"), Request("c"));
        Assert.Equal([true, false, true, true], batch.Requests.Select(request => request.WasQueued));
        Reopen();
        Queue(Request("d", key: 1));
        Assert.Equal(["a", "c", "c"], TakeAll().Select(NameOf));
        Store.Commit([]);
        Assert.Equal((3, 2), (Store.Stats[StatKeys.Enqueued], Store.Stats[StatKeys.Duplicates]));
    }

    [Fact]
    public void The_lowest_rank_goes_first_then_the_oldest_and_a_full_host_holds_up_no_other()
    {
        Queue([
            .. Enumerable.Range(0, 40).Select(n => Request($"{n}")),
            Request("first", rank: -1),
            Request("other", host: "b"),
        ]);
        Assert.Equal("other", NameOf(Take(host => host == "b")));
        Assert.Equal(["first", .. Enumerable.Range(0, 40).Select(n => $"{n}")], TakeAll().Select(NameOf));
    }

    [Fact]
    public void A_page_that_was_not_committed_is_still_queued_and_one_that_was_is_whole()
    {
        Queue(Request("a"), Request("b"));
        var result = Done(TakeAll()[0], "1", "2");
        result.Requests.Add(Request("c"));
        result.SharedHashes.Add(7);
        result.Visits.Add(new PageVisit(9, 8, VisitFlags.Finished) { Keys = [5] });
        Store.Commit([result]);
        Reopen();
        Assert.Equal(["1", "2"], Items);
        Assert.Equal((2, 2, 1), (Store.Unfinished, Store.Stats[StatKeys.Items], Store.Stats[StatKeys.RequestsDone]));
        Assert.Equal(["b", "c"], TakeAll().Select(NameOf));
        Assert.True(Store.HasSeen(7));
        Assert.Equal(PageVisit.Encode(result.Visits), PageVisit.Encode(Store.ReadVisits()));
        Assert.Equal([2L], Store.ReadItems(1, 2).Select(item => item.Id));
    }

    [Fact]
    public void The_pieces_of_a_page_stay_hidden_until_its_last_and_a_rerun_replaces_them()
    {
        Queue(Request("a"));
        Store.Commit([Piece(Take(), "old")]);
        Reopen();
        var page = Take();
        Store.Commit([Piece(page, "1")]);
        Assert.Empty(Items);
        var last = new PageResult(page) { IsFirstPiece = false, IsLastPiece = true };
        last.Items.Add(ItemOf("2"));
        Store.Commit([last]);
        Assert.Equal(["1", "2"], Items);
    }

    [Fact]
    public void A_page_that_threw_keeps_its_response_and_gives_no_item_twice()
    {
        Queue(Request("a"), Request("b"));
        var pages = TakeAll();
        var (threw, lost) = (Done(pages[0], "1"), Done(pages[1]));
        (threw.Failure, threw.KeptResponse) = (new(FailureKind.Script, "oops", "oops", "a", null, false), [0, 255]);
        lost.Failure = new(FailureKind.Status, "HTTP 404", "HTTP 404", "b", "a", true);
        Store.Commit([threw, lost]);
        Assert.Empty(Items);
        Assert.Equal(
            [new(FailureKind.Status, "HTTP 404", 1, 0, "b"), new FailureGroup(FailureKind.Script, "oops", 1, 1, "a")],
            Store.FailureGroups()
        );
        Store.ReleaseHeldItems(isEnd: false);
        Assert.Equal(["1"], Items);

        Reopen();
        Assert.Equal(1, Store.RequeueFailures(FailureKind.Script));
        var again = Take();
        Assert.Equal([0, 255], Store.FindKeptResponse(again));
        Store.Commit([Done(again, "1", "2")]);
        Assert.Equal(["1", "2"], Items);
        Assert.Equal((0, 1), (Store.Unfinished, Store.Stats[StatKeys.Failures]));
    }

    [Fact]
    public void A_later_reading_replaces_the_items_of_its_own_page_alone()
    {
        Queue(Request("a"), Request("b"));
        var pages = TakeAll();
        var failed = Done(pages[0], "same", "partial");
        failed.OtherFailures = [Failed("file 1") with { Reply = "busy" }, Failed("file 2")];
        Store.Commit([failed, Done(pages[1], "partial")]);
        Store.Commit([]);
        Assert.Equal(
            (2, 2, "busy"),
            (Store.Stats[StatKeys.Failures], Store.FailureGroups()[0].Count, Store.FailureGroups()[0].FirstReply)
        );

        Reopen();
        Assert.Equal(1, Store.RequeueFailures());
        var worse = Done(Take(), "worse");
        (worse.Failure, worse.KeepsEarlierItems) = (Failed("a"), true);
        Store.Commit([worse]);
        Store.RequeueFailures();
        Store.Commit([Done(Take(), "same", "whole")]);

        Reopen();
        Assert.Equal(["same", "partial", "whole"], Items);
        Assert.Equal((3, 3, 0), (Store.ItemCount, Store.Stats[StatKeys.Items], Store.Stats[StatKeys.Failures]));
        var log = Store
            .ReadItems(0, Store.LastItemId)
            .Select(each => (TextOf(each), each.Removes, each.IsRemoved, each.IsPartial));
        Assert.Equal(
            [
                ("same", null, false, true),
                ("partial", null, true, true),
                ("partial", null, false, false),
                ("partial", 2, false, false),
                ("whole", null, false, false),
            ],
            log
        );
    }

    [Fact]
    public void A_deferred_page_waits_again_and_a_finished_one_can_fail_later()
    {
        Queue(Request("a"));
        Store.Commit([new PageResult(Take()) { Kind = ResultKind.Deferred, IsLastPiece = true }]);
        Assert.Equal((1, 1, 0), (Store.Waiting, Store.Unfinished, Store.Stats[StatKeys.RequestsDone]));

        var page = Take();
        var blank = Done(page, "blank");
        blank.OtherFailures = [Failed("a") with { IsSuspicion = true }];
        Store.Commit([blank]);
        Assert.Empty(Store.FailureGroups());

        var listing = new LostListing("level_0", IsFirstPage: true);
        Store.Commit([
            new PageResult(page) { Kind = ResultKind.LateFailure, Failure = Failed("a") with { Listing = listing } },
        ]);
        Store.Commit([]);
        Assert.Equal(
            (0, 1, listing),
            (Store.Unfinished, Store.Stats[StatKeys.Failures], Assert.Single(Store.LostListings()))
        );
        Store.RequeueFailures();
        var again = Take();
        Store.Commit([Done(again, "whole")]);
        Assert.Equal(("a", "whole"), (NameOf(again), Assert.Single(Items)));
    }

    [Fact]
    public void State_statistics_and_records_outlast_the_process()
    {
        Queue(Request("a"), Request("b"));
        var (early, late) = (Done(Take()), Done(Take()));
        foreach (var (result, value) in new[] { (early, "old"), (late, "new") })
        {
            var journal = Store.State.BeginPage();
            Store.State["last"] = value;
            Store.State.Increment("count", 2);
            result.StateWrites = Store.State.EndPage(journal, willRunAgain: false);
        }
        Store.State["token"] = Secrets.Get("PW");
        Store.Stats.Increment("mine", 3);
        Store.Stats.Max("most", 5);
        Store.Stats.Set("text", "x");
        Store.Write("plain", new Item { ["a"] = 1 });
        Store.WriteShared("shared 1", new Item { ["a"] = "hunter22" });
        Store.WriteShared("shared 2", []);
        Store.WriteShared("shared 2", null);
        Store.Commit([late, early]);

        Reopen();
        Assert.Equal(("new", 4m, "hunter22"), (Store.State["last"], Store.State["count"], Store.State["token"]));
        Assert.Equal((3, 5, "x"), (Store.Stats["mine"], Store.Stats["most"], Store.Stats.Snapshot()["text"]));
        Assert.Equal(1m, Store.Read("plain")["a"]);
        Assert.Equal("hunter22", Assert.Single(Store.ReadAllShared("shared "))["a"]);
    }

    private protected static NewRequest Request(string name, ulong? key = null, long rank = 0, string host = "a") =>
        new(key, host, rank, Encoding.UTF8.GetBytes(name));

    private protected static string NameOf(QueuedRequest request) => Encoding.UTF8.GetString(request.Data);

    private protected static PageResult Done(QueuedRequest page, params string[] items)
    {
        var result = Piece(page, items);
        result.IsLastPiece = true;
        return result;
    }

    private protected abstract JobStore Open();

    private protected PageResult Queue(params NewRequest[] requests)
    {
        var batch = new PageResult(null);
        batch.Requests.AddRange(requests);
        Store.Commit([batch]);
        return batch;
    }

    // A shared store does not ask its server again at once after it got nothing.
    private protected QueuedRequest Take(Func<string, bool> hasRoom = null)
    {
        QueuedRequest taken = null;
        Assert.True(SpinWait.SpinUntil(() => (taken = Store.Take(hasRoom ?? (_ => true))) is not null, Wait.Deadline));
        return taken;
    }

    protected override void Cleanup() => _store?.Dispose();

    private static StoredItem ItemOf(string text) => new(null, Encoding.UTF8.GetBytes($$"""{"a":"{{text}}"}"""));

    private static string TextOf(StoredItem item) => (string)item.ToItem()["a"];

    private static StoredFailure Failed(string url) =>
        new(FailureKind.Status, "HTTP 503", "HTTP 503", url, null, false);

    private static PageResult Piece(QueuedRequest page, params string[] items)
    {
        var result = new PageResult(page);
        result.Items.AddRange(items.Select(ItemOf));
        return result;
    }

    private List<QueuedRequest> TakeAll() => [.. Enumerable.Range(0, (int)Store.Waiting).Select(_ => Take())];

    private void Reopen()
    {
        Store.Dispose();
        _store = null;
    }
}
