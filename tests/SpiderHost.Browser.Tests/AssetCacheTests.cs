using Microsoft.Extensions.Time.Testing;
using SpiderHost.Browser.Network;

namespace SpiderHost.Browser.Tests;

public class AssetCacheTests
{
    private readonly FakeTimeProvider _clock = new();
    private readonly AssetCache _cache;

    public AssetCacheTests() => _cache = new AssetCache(_clock);

    [Fact]
    public async Task An_asset_is_reused_for_ten_minutes()
    {
        Assert.False(await IsHit(1));
        _clock.Advance(TimeSpan.FromMinutes(9));
        Assert.True(await IsHit(1));
        _clock.Advance(TimeSpan.FromMinutes(2));
        Assert.False(await IsHit(1));
        Assert.True(await IsHit(1));
    }

    [Theory]
    [InlineData(5, 6)]
    [InlineData(20, 1)]
    [InlineData(33, 0)]
    public async Task The_total_size_is_limited(int megabytes, int kept)
    {
        var body = new byte[megabytes << 20];
        for (var asset = 0; asset < 50; asset++)
        {
            // The second request is a hit, which makes the asset harder to evict.
            await IsHit(asset, body);
            await IsHit(asset, body);
        }

        var hits = 0;
        for (var asset = 0; asset < 50; asset++)
            hits += await IsHit(asset, cacheControl: "no-store") ? 1 : 0;
        Assert.Equal(kept, hits);
    }

    private async Task<bool> IsHit(int asset, byte[] body = null, string cacheControl = "max-age=3600")
    {
        var request = new Request($"http://shop.test/{asset}.js");
        var fresh = new Response(request, 200, new Headers([new("Cache-Control", cacheControl)]), body);
        return !ReferenceEquals(fresh, await _cache.Get(request, () => Task.FromResult(fresh)));
    }
}
