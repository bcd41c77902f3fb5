package files

import (
	"slices"
	"strings"
	"testing"
)

func TestTheCodePageOfNamesIsGuessed(t *testing.T) {
	for name, texts := range map[string][]string{
		"1252": {"Tür", "Größe", "Äpfel", "Matériau par défaut", "© 2020", "Cámara pequeña", "Iluminação", "Fenêtre", "Ø 20 mm", "Støtte"},
		"1250": {"Materiał ściany", "Síť na dveře", "Łóżko"},
		"1251": {"Материал", "Стена", "куб 1", "Камера_2", "СТОЛЕШНИЦА"},
		"932":  {"車両表ゴム", "マテリアル", "立方体", "ソファ", "材質1", "髪", "カメラ.001"},
		"936":  {"材质", "立方体", "默认材质", "摄像机", "墙体_01", "玻璃"},
		"949":  {"기본 재질", "카메라", "머티리얼_1"},
		"950":  {"預設材質", "攝影機", "功能", "立方體"},
	} {
		page := codePages[slices.IndexFunc(codePages, func(p *CodePage) bool { return strings.Contains(p.Name, name) })]
		for _, text := range texts {
			raw, err := page.encoding.NewEncoder().Bytes([]byte(text))
			if err != nil {
				t.Fatal(err)
			}
			if guess := GuessCodePage([][]byte{raw}); guess.Decode(raw) != text {
				t.Errorf("%q in %s was read as %q, in %s", text, page.Name, guess.Decode(raw), guess.Name)
			}
		}
	}
}

func TestRespellingsUndoACodePage(t *testing.T) {
	for _, test := range []struct{ name, want string }{
		{"\x95\x5c.png", "表.png"},  // the name is in a code page
		{"表.png", "\x95\x5c.png"},  // the file's is
		{"Ñòåíà.png", "Стена.png"}, // the name was decoded wrongly
	} {
		if got := Respellings(test.name); !slices.Contains(got, test.want) {
			t.Errorf("%q: got %q, want %q among them", test.name, got, test.want)
		}
	}
	if got := Respellings("plain.png"); len(got) != 0 {
		t.Errorf("a name in ASCII has the respellings %q", got)
	}
}
