using System.Globalization;
using Microsoft.AspNetCore.Http;

namespace SpiderHost.Practice;

/// <summary>A search form, then a table of results whose next page is hidden in JavaScript.</summary>
internal static class TenderPages
{
    private const int PerPage = 3;

    private static readonly string[] Regions = ["north", "south", "coast"];
    private static readonly string[] Works =
    [
        "Bridge repair",
        "School meals",
        "Street lighting",
        "Library roof",
        "Bus shelters",
    ];

    public static string? Find(string[] path, IQueryCollection query) =>
        path switch
        {
            [] => Html.Page(
                "Tenders",
                $"""
                <form id="search" action="/tenders/results">
                  <input type="hidden" name="status" value="open">
                  <select name="region">{Html.Each(Regions, region =>
                    $"""<option value="{region}">{region}</option>"""
                )}</select>
                  <button>Search</button>
                </form>
                """
            ),
            ["results"]
                when Array.IndexOf(Regions, query["region"].ToString()) is >= 0 and var region
                    && query["status"] == "open" => Results(
                region,
                int.TryParse(query["page"], CultureInfo.InvariantCulture, out var page) ? page : 1
            ),
            _ => null,
        };

    private static string Results(int region, int page)
    {
        var rows = Works
            .Index()
            .Skip((page - 1) * PerPage)
            .Take(PerPage)
            .Select(work => (Title: work.Item, Number: (region * Works.Length) + work.Index + 1));
        var query = $"status=open&amp;region={Regions[region]}&amp;page={page + 1}";
        var more = $"""<a class="more" href="#" onclick="go('{query}')">More</a>""";
        return Html.Page(
            $"Tenders: {Regions[region]}",
            $"""
            <table id="results">
            <tr><th>Closes</th><th colspan="2">Documents</th><th>Title</th><th>Budget</th></tr>
            {Html.Each(rows, row => $"""
                <tr>
                  <td>{row.Number:00}/03/2027</td>
                  <td><a class="pdf" href="notices/{row.Number}.pdf">Notice</a></td>
                  <td><span class="tag">works</span> <span class="tag">{Regions[region]}</span></td>
                  <td>{row.Title}</td>
                  <td>${row.Number * 12},000</td>
                </tr>
                """)}
            </table>
            {(page * PerPage < Works.Length ? more : "")}
            """
        );
    }
}
