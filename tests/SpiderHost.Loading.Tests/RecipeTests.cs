using SpiderHost.Engine.Tests;

namespace SpiderHost.Loading.Tests;

/// <summary>Runs each script of docs/recipes.md. A test is named after its recipe's heading.</summary>
public class RecipeTests : TestCrawl
{
    private static Dictionary<string, string> Scripts =>
        Manual
            .TextOf("docs/recipes.md")
            .Split("\n## ")[1..]
            .ToDictionary(
                section => section.Split('\n')[0].Replace("'", "").Replace(' ', '_').Replace('-', '_'),
                section => section.Split("```csharp\n")[1].Split("```")[0]
            );

    [Fact]
    public void Every_recipe_has_a_test() =>
        Assert.Empty(Scripts.Keys.Except(typeof(RecipeTests).GetMethods().Select(method => method.Name)));

    [Fact]
    public async Task Page_through_a_listing_that_has_no_next_link()
    {
        Site.On("/", "<div class=product><h3>Lamp</h3><p class=price>£5.50</div>")
            .On("/?page=2", "<div class=product><h3>Desk</h3><p class=price>£1,200</div>")
            .On("/?page=3", "<p>No more products");
        await RunRecipe();
        AssertItems("{'name':'Lamp','price':5.50}", "{'name':'Desk','price':1200}");
    }

    [Fact]
    public async Task Read_a_table()
    {
        Site.On(
            "/",
            "<table><tr><th>Closes<th>Title<th>Budget<tr><td>01/02/2026<td><a href=/t/1>Roof</a><td>12.500 €</table>"
        );
        await RunRecipe();
        AssertItems("{'title':'Roof','link':'/t/1','budget':12500,'closes':'2026-02-01'}");
    }

    [Fact]
    public async Task Crawl_every_category_of_a_shop()
    {
        Site.On("/", "<nav><li><a href=/lamps>Lamps</a><li><a href=/desks>Desks</a></nav>")
            .On("/lamps", "<p class=product><a href=/1>More</a></p><a class=next href=?page=2>Next</a>")
            .On("/lamps?page=2", "<p class=product><a href=/2>More</a>")
            .On("/desks", "<p class=product><a href=/3>More</a>")
            .On("*", visit => $"<h1>Item {visit.Path[1..]}</h1><dl><dt>SKU<dd>S{visit.Path[1..]}</dl>");
        await RunRecipe();
        AssertItems(
            "{'category':'Lamps','name':'Item 1','sku':'S1'}",
            "{'category':'Lamps','name':'Item 2','sku':'S2'}",
            "{'category':'Desks','name':'Item 3','sku':'S3'}"
        );
    }

    [Fact]
    public async Task Read_a_JSON_API_with_a_token_and_a_cursor()
    {
        Variables["API_TOKEN"] = "token-1234";
        Site.On("/", Reply.Json("""{"orders":[{"id":1,"customer":{"name":"North"}}],"cursor":"c2"}"""))
            .On("/?after=c2", Reply.Json("""{"orders":[{"id":2,"customer":{"name":"South"}}],"cursor":null}"""));
        await RunRecipe();
        AssertItems("{'id':1,'customer':'North'}", "{'id':2,'customer':'South'}");
        Assert.Equal("Bearer token-1234", Site.Last("/")["Authorization"]);
    }

    [Fact]
    public async Task Read_data_that_is_embedded_in_a_script()
    {
        Site.On(
            "/",
            "<script>track()</script><script>window.__STATE__ = {products: [{name: 'Lamp', price: 5}]}</script>"
        );
        await RunRecipe();
        AssertItems("{'name':'Lamp','price':5}");
    }

    [Fact]
    public async Task Collect_JSON_LD_products_from_a_sitemap()
    {
        var urls = $"<url><loc>{Site.Url("/product/1")}</loc></url><url><loc>{Site.Url("/about")}</loc></url>";
        Site.On("/sitemap.xml", $"<?xml version='1.0'?><urlset>{urls}</urlset>")
            .On(
                "/product/1",
                """
                <script type="application/ld+json">
                [{"@type":"WebSite","name":"Shop"},{"@type":"Product","name":"Lamp","offers":{"price":5}}]
                </script>
                """
            );
        await RunRecipe();
        AssertItems("{'name':'Lamp','price':5}");
        Assert.Equal(0, Site.Count("/about"));
    }

    [Fact]
    public async Task Submit_a_search_form_for_several_words()
    {
        Site.On("/", "<form id=search action=/find><input type=hidden name=token value=t><input name=q></form>")
            .On("/find?token=t&q=lamp", "<p class=result>Oak lamp</p><a class=next href=/more>Next</a>")
            .On("/more", "<p class=result>Tin lamp")
            .On("/find?token=t&q=desk", "<p class=result>Oak desk");
        await RunRecipe();
        AssertItems(
            "{'word':'lamp','title':'Oak lamp'}",
            "{'word':'lamp','title':'Tin lamp'}",
            "{'word':'desk','title':'Oak desk'}"
        );
    }

    [Fact]
    public async Task Log_in_and_stay_logged_in()
    {
        const string Form = "<form method=post action=/enter><input name=user><input type=password name=password>";
        Variables["SHOP_PASSWORD"] = "open-sesame";
        Reply Session(int number) => ((Reply)"<p>Welcome").With($"Set-Cookie: session={number}");
        Site.On("/login", Form)
            .InTurn("/enter", Session(1), Session(2))
            .On("/", visit =>
                visit["Cookie"] == "session=1" ? "<p class=invoice><b>A1</b></p><a class=next href=/2>Next</a>" : Form
            )
            .On("/2", visit => visit["Cookie"] == "session=2" ? "<p class=invoice><b>A2</b>" : Form);
        await RunRecipe();
        AssertItems("{'number':'A1'}", "{'number':'A2'}");
        Assert.Equal("user=me&password=open-sesame", Site.Last("/enter").Body);
    }

    [Fact]
    public async Task Download_the_files_that_a_page_links_to()
    {
        Site.On("/", "<li class=report><h3>Budget</h3><a href=/7.pdf>PDF</a>")
            .On("/7.pdf", new Reply(200, "%PDF-1.7"u8.ToArray(), "Content-Type: application/pdf"));
        await RunRecipe();
        Assert.StartsWith(
            $"{{'title':'Budget','pdf':{{'url':'/7.pdf','path':'{Folder["files"]}/Budget.pdf','size':8,",
            Assert.Single(Items)
        );
        Assert.Equal("%PDF-1.7", Folder.Read("files/Budget.pdf"));
    }

    [Fact]
    public async Task Build_one_item_from_two_requests()
    {
        Site.On("/", "<h1 data-product=7>Lamp</h1>").On("/api/stock?id=7", Reply.Json("""{"available":3}"""));
        await RunRecipe();
        AssertItems("{'name':'Lamp','available':3}");
    }

    [Fact]
    public async Task Stop_paging_at_old_posts()
    {
        static string Post(string title, string date) => $"<article><h2>{title}</h2><time>{date}</time></article>";
        Site.On("/", Post("New", "3 March 2026") + Post("Undated", "") + "<a class=older href=/2>Older</a>")
            .On(
                "/2",
                Post("Recent", "1 January 2026") + Post("Old", "5 May 2025") + "<a class=older href=/3>Older</a>"
            );
        await RunRecipe();
        AssertItems(
            "{'title':'New','date':'2026-03-03'}",
            "{'title':'Undated','date':null}",
            "{'title':'Recent','date':'2026-01-01'}"
        );
        Assert.Equal(["/", "/2"], Site.Targets);
    }

    [Fact]
    public async Task Find_a_sites_broken_links()
    {
        Site.On("/", "<a href=/about>About</a>").On("/about", "<a href=/gone>Team</a><a href=/>Home</a>");
        await RunRecipe();
        AssertItems("{'url':'/gone','status':404,'from':'/about'}");
    }

    private async Task RunRecipe([System.Runtime.CompilerServices.CallerMemberName] string heading = "")
    {
        Folder.Write("spiders/recipe.csx", Scripts[heading]);
        var spiders = new SpiderFolder(Folder["spiders"], Folder["compiled"], Log.Logger);
        await Run(Plan($"FilesStore={Folder["files"]}"), spiders.Load(spiders.Find("recipe")));
        Assert.Empty(Report.Problems);
    }
}
