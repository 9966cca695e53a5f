using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Repair;
using SpiderHost.Sites;

namespace SpiderHost.Inference.Tests;

public class RepairTests(ITestOutputHelper output)
{
    [Fact]
    public void Most_fields_of_real_redesigns_are_repaired_and_few_wrongly()
    {
        var scores = new List<RepairScore>();
        foreach (var pair in Redesign.ReadAll())
        {
            var (then, now) = (Pages.Of(pair.OldPage), Pages.Of(pair.NewPage));
            foreach (var field in pair.Fields)
            {
                var proposal = Check(Value(field.Name, Field.Of(field.Selector).AsList()), then, now)[0].Proposal;
                scores.Add(
                    new(
                        pair,
                        proposal is null
                            ? null
                            : field.IsRight(((List<object>)now.Read(proposal.ToField().AsList())).Cast<string>())
                    )
                );
            }
        }

        output.WriteLine(RepairScore.Table(scores));
        Assert.Equal(120, scores.Count);
        Assert.InRange(scores.Count(score => score.IsRight == true), 102, 120);
        Assert.InRange(scores.Count(score => score.IsRight == false), 0, 6);
    }

    [Fact]
    public void A_real_page_that_is_unchanged_or_has_lost_the_field_gives_no_proposal()
    {
        var pairs = Redesign.ReadAll();
        Assert.Equal(50, pairs.Count);
        foreach (
            var (pair, field) in pairs
                .Spread(12)
                .Select((pair, index) => (pair, pair.Fields[index % pair.Fields.Count]))
        )
        {
            var (query, then, now) = (
                Value(field.Name, Field.Of(field.Selector).AsList()),
                Pages.Of(pair.OldPage),
                Pages.Of(pair.OldPage)
            );
            Assert.Equal(Outcome.Works, Check(query, then, now)[0].Outcome);

            foreach (var element in now.Document.QuerySelectorAll(field.Selector))
                element.Remove();
            Assert.Equal((pair.Id, null), (pair.Id, Check(query, then, now)[0].Proposal));
        }
    }

    [Fact]
    public void Columns_that_changed_places_or_titles_are_found_when_every_row_is_new()
    {
        var then =
            "<table><tr><th>Case<th>Filed<th>Fee"
            + Pages.Each(8, n => $"<tr><td>State v. Adams {(char)('A' + n)}<td>2020-03-1{n}<td>${n}0.00");
        var now =
            "<table><tr><th>Date filed<th>Fee<th>Case"
            + Pages.Each(6, n => $"<tr><td>2026-11-2{n}<td>${n}5.50<td>Brown v. Clark {(char)('K' + n)}");

        var findings = Check(
            Lines(
                "tr",
                Value("case", "td:first-child"),
                Value("filed", Field.Column("Filed")),
                Value("fee", Field.Column("Fee"))
            ),
            Pages.Of(then),
            Pages.Of(now)
        );

        Assert.Equal(
            [Outcome.Works, Outcome.Repaired, Outcome.Repaired, Outcome.Works],
            findings.Select(finding => finding.Outcome)
        );
        Assert.Equal(["Brown v. Clark L"], findings[1].Sample);
        Assert.Equal("Column(\"Date filed\")", $"{findings[2].Proposal}");
    }

    [Fact]
    public void A_query_that_now_matches_the_wrong_thing_is_repaired()
    {
        var then = Pages.Each(5, n => $"<article><h3>Product number {n}00</h3><p class=price>£{n}1.50</p></article>");
        var now = Pages.Each(5, n =>
            $"<article><h3>Product number {n}00</h3><s class=price>£{n}9.00</s><b class=now>£{n}1.50</b></article>"
        );

        var query = Lines("article", Value("price", Field.Of(".price").AsNumber()));

        Assert.Equal("b.now", $"{Check(query, Pages.Of(then), Pages.Of(now))[1].Proposal}");
    }

    [Fact]
    public void A_price_that_changed_is_not_mistaken_for_a_redesign_or_for_the_old_price()
    {
        var then = Pages.Of(
            Pages.Each(5, n => $"<article><h3>Product number {n}00</h3><p class=price>£{n}1.50</p></article>")
        );
        string Sale(string name) =>
            Pages.Each(5, n =>
                $"<article><h3>Product number {n}00</h3><s>£{n}1.50</s><p class={name}>£{n}0.25</p></article>"
            );
        var query = Lines("article", Value("price", "p.price"));

        Assert.Equal(Outcome.Works, Check(query, then, Pages.Of(Sale("price")))[1].Outcome);
        Assert.Equal("p.sale-price", $"{Check(query, then, Pages.Of(Sale("sale-price")))[1].Proposal}");
    }

    [Fact]
    public void Renamed_JSON_keys_are_found_by_their_values()
    {
        var numbers = Enumerable.Range(1, 4).ToList();
        var results = numbers.Select(n => new { name = $"Lamp number {n}", price = n + 10.5 });
        var items = numbers.Select(n => new { title = $"Lamp number {n}", offer = new { tax = n, net = n + 10.5 } });
        var then = System.Text.Json.JsonSerializer.Serialize(new { results });
        var now = System.Text.Json.JsonSerializer.Serialize(new { data = new { items } });

        var findings = Check(
            Lines("$.results[*]", Value("name", "$.name"), Value("price", "$.price")),
            Pages.Of(then),
            Pages.Of(now)
        );

        Assert.Equal(["$.data.items[*]", "$.title", "$.offer.net"], findings.Select(finding => $"{finding.Proposal}"));
    }

    private static SpiderQuery Value(string name, Field field) => new(name, [name], QueryRole.Value, field);

    private static SpiderQuery Lines(string query, params SpiderQuery[] fields) =>
        new("Lines", ["Lines"], QueryRole.Lines, query) { Inner = [.. fields] };

    private static List<Finding> Check(SpiderQuery query, Response then, Response now)
    {
        var root = then.Root;
        return new SiteRepair(new Dictionary<string, QuerySource>(), "then").Check(
            query,
            new([root], [new(now.Root) { Same = SameRecord.AreOn(then, now) ? root : null }])
        );
    }
}
