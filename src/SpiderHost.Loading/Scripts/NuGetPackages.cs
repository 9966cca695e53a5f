using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using SpiderHost.Hosting;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Scripts;

/// <summary>
/// Serves <c>#r "nuget: Name, 1.2.3"</c> through <c>dotnet restore</c>, so the user's feeds and NuGet.Config apply.
/// </summary>
internal sealed partial record NuGetPackages(List<string> ForCompiling, List<string> ForRunning)
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(10);

    public static bool IsPackage(string reference) =>
        reference.TrimStart().StartsWith("nuget:", StringComparison.OrdinalIgnoreCase);

    public static NuGetPackages Restore(IReadOnlyList<string> references, string scriptFolder, string cacheFolder)
    {
        if (references.Count == 0)
            return new([], []);
        var project = ProjectFor(references);
        var folder = PrivateFolder.Create(Path.Combine(cacheFolder, "nuget", Hash.Key(scriptFolder + project)));
        var assets = Path.Combine(folder, "restored.json");
        if (
            File.Exists(assets)
            && Read(assets) is var known
            && known.ForCompiling.Concat(known.ForRunning).All(File.Exists)
        )
            return known;

        File.WriteAllText(Path.Combine(folder, "script.csproj"), project);
        RunRestore(folder, scriptFolder, references);
        File.Copy(Path.Combine(folder, "obj", "project.assets.json"), assets, overwrite: true);
        return Read(assets);
    }

    private static string PackageReferenceFor(string reference)
    {
        if (Reference().Match(reference) is not { Success: true } match)
            throw new LoadException($"#r \"{reference}\" is not understood. Write: #r \"nuget: Name, 1.2.3\"");
        var version = match.Groups["version"].Success ? match.Groups["version"].Value : "*";
        return $"""<PackageReference Include="{match.Groups["id"]}" Version="{version}" />""";
    }

    private static string ProjectFor(IEnumerable<string> references)
    {
        var packages = references.Select(PackageReferenceFor);
        return $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFramework>net{Environment.Version.Major}.0</TargetFramework>
                <RuntimeIdentifier>{RuntimeInformation.RuntimeIdentifier}</RuntimeIdentifier>
                <UseAppHost>false</UseAppHost>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup>{string.Concat(packages.Distinct().Order())}</ItemGroup>
            </Project>
            """;
    }

    private static void RunRestore(string folder, string scriptFolder, IEnumerable<string> references)
    {
        string[] arguments =
        [
            "restore",
            "script.csproj",
            "--verbosity",
            "quiet",
            "--disable-build-servers",
            "-p:ImportDirectoryBuildProps=false",
            "-p:ImportDirectoryBuildTargets=false",
            "-p:ImportDirectoryPackagesProps=false",
        ];
        var start = new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardInput = true,
        };
        start.Environment["RestoreRootConfigDirectory"] = scriptFolder;
        start.Environment["DOTNET_NOLOGO"] = "1";
        LoadException Failed(string cause) =>
            new($"Cannot restore {string.Join(" and ", references.Select(each => $"\"{each}\""))}: {cause}");
        try
        {
            using var restore = Process.Start(start)!;
            var output = restore.StandardOutput.ReadToEndAsync();
            if (!restore.WaitForExit(TimeLimit))
                restore.Kill(entireProcessTree: true);
            restore.WaitForExit();
            if (restore.ExitCode != 0)
                throw Failed(
                    string.Join(
                        '\n',
                        output.Result.Trim().Split('\n').Select(line => line.Split(".csproj : ")[^1].Trim()).Distinct()
                    )
                );
        }
        catch (Win32Exception)
        {
            throw Failed("that needs the .NET SDK, and 'dotnet' is not on the PATH.");
        }
    }

    private static NuGetPackages Read(string assetsFile)
    {
        var assets = JsonElement.Parse(File.ReadAllText(assetsFile));
        var roots = assets.GetProperty("packageFolders").EnumerateObject().Select(root => root.Name).ToList();
        var packages = assets.GetProperty("targets").EnumerateObject().Last().Value.EnumerateObject().ToList();
        string Locate(string package, string file)
        {
            var inRoots = roots.ConvertAll(root =>
                Path.Combine(
                    root,
                    assets.GetProperty("libraries").GetProperty(package).GetProperty("path").GetString()!,
                    file
                )
            );
            return inRoots.Find(File.Exists) ?? inRoots[0];
        }

        List<string> Files(string kind)
        {
            var paths = new List<string>();
            foreach (var package in packages)
            {
                if (!package.Value.TryGetProperty(kind, out var files))
                    continue;
                // NuGet marks an empty folder with a file named _._
                foreach (var file in files.EnumerateObject().Where(file => Path.GetFileName(file.Name) != "_._"))
                    paths.Add(Locate(package.Name, file.Name));
            }
            return paths;
        }
        return new(Files("compile"), [.. Files("runtime"), .. Files("native")]);
    }

    [GeneratedRegex(
        @"^\s*nuget:\s*(?<id>[\w.-]+)\s*(?:[,/]\s*(?<version>[\w.*+\[\](), -]+?))?\s*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Reference();
}
